/** Fetched only for a card that draws: the chart library is larger than the rest of the home page's cards. */
export { renderResultChart, resultToSeries } from '@shenas/sdk/charts';
