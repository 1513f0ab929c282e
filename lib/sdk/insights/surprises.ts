/** What is left of a metric once its trend, its weekday and the day before have had their say. */
import { withoutMonthlyWave } from './months.ts';
import { withoutOutliers } from './outliers.ts';
import { leastDays, type Series } from './series.ts';
import { kurtosis, mean, normalScores, spreadOf } from './statistics.ts';
import { findJumps, placeKnots, withoutTrend } from './trend.ts';
import { createWeekdayRemover, withEvenSpread } from './weekdays.ts';

export interface Surprises {
  name: string;
  days: number[];
  /** In the metric's own units. */
  amounts: number[];
  /** What is tested: the same of the values or of their ranks, whichever has the lighter tails. */
  scores: number[];
  /** The share of a departure that lasts to the next day. */
  carryOver: number;
  /** The scores' autocorrelation at 1 to 7 days. */
  memory: number[];
  /** The share of the degrees of freedom that trend and weekdays have left. */
  freedom: number;
}

interface Fit {
  rest: number[];
  carryOver: number;
  knots: number;
}

/** Over years, the little that quarterly knots miss of the seasons would link every metric that has them. */
const knotSpacings = (days: number): number[] => [7, 14, 28, days > 500 ? 56 : 91];
/** At Akaike's 2, a bending line passes for the autocorrelation in one metric of five. */
const knotPenalty = 3;

/** Undefined for a metric that is too short, or that trend and weekday explain in full, such as a running total. */
export function seriesToSurprises(series: Series): Surprises | undefined {
  const { name, days, values } = withoutOutliers(series);
  if (days.length < leastDays) return undefined;
  const centre = mean(values);
  const centred = values.map((value) => value - centre);
  const plain = bestFit(days, centred);
  const negligible = 0.01 * spreadOf(centred) + 1e-9 * Math.abs(centre);
  if (!plain || spreadOf(plain.rest) <= negligible) return undefined;

  const ranked = bestFit(days, normalScores(values)) ?? plain;
  const { rest, carryOver, knots } = kurtosis(ranked.rest) < kurtosis(plain.rest) ? ranked : plain;
  // Seven means a year, and a few more for the shorter windows at the ends.
  const weekdays = 4 + 7 * Math.max(days.length / 365, 1);
  return {
    name,
    days,
    amounts: plain.rest,
    scores: withEvenSpread(days, rest),
    carryOver,
    memory: [1, 2, 3, 4, 5, 6, 7].map((lag) => autocorrelation(days, rest, lag)),
    freedom: 1 - (knots + weekdays) / days.length,
  };
}

/** A trend that bends too little leaves false links, and one that bends too much hides true ones. */
function bestFit(days: number[], values: number[]): Fit | undefined {
  const removeWeekdays = createWeekdayRemover(days);
  // A steep trend would distort the weekdays' means, so they are taken about a first, rough one.
  const rough = withoutTrend(days, values, placeKnots(days, new Set(), 28));
  const evened = removeWeekdays(rough).map((rest, index) => values[index]! - rough[index]! + rest);
  const jumps = findJumps(evened);
  const akaike = ({ rest, knots }: Fit): number =>
    2 * days.length * Math.log(spreadOf(rest)) + knotPenalty * knots;
  const best = knotSpacings(days.length)
    .map((spacing) => placeKnots(days, jumps, spacing))
    .filter((knots) => knots.length <= days.length / 4)
    .map((knots) => ({
      ...withoutCarryOver(days, removeWeekdays(withoutTrend(days, evened, knots))),
      knots: knots.length,
    }))
    .toSorted((one, other) => akaike(one) - akaike(other))[0];
  return best && { ...best, rest: withoutMonthlyWave(days, best.rest) };
}

/** First-order autoregression. After a gap, less of the last departure remains. */
function withoutCarryOver(days: number[], values: number[]): { rest: number[]; carryOver: number } {
  const carryOver = autocorrelation(days, values, 1);
  const rest = values.map((value, index) =>
    index === 0 ? value : value - carryOver ** (days[index]! - days[index - 1]!) * values[index - 1]!,
  );
  return { rest, carryOver };
}

function autocorrelation(days: number[], values: number[], lag: number): number {
  let [products, squares, earlier] = [0, 0, 0];
  for (let index = 0; index < days.length; index++) {
    while (days[earlier]! < days[index]! - lag) earlier++;
    if (days[earlier] !== days[index]! - lag) continue;
    products += values[index]! * values[earlier]!;
    squares += (values[index]! ** 2 + values[earlier]! ** 2) / 2;
  }
  return squares > 0 ? products / squares : 0;
}
