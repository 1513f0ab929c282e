/** A finding in plain words. It says what went together, never what caused what. */
import { describeMetric, type Metric } from '../browser/metrics.ts';
import type { Analysis, Finding } from './find.ts';
import { isOfTheNight } from './names.ts';
import { leastDays } from './series.ts';
import { spreadOf } from './statistics.ts';

export function findingToSentence({ a, b, lagDays, effect, points }: Finding): string {
  const [first, second] = [describeMetric(a), describeMetric(b)];
  const step = roundStep(first, spreadOf(points.map((point) => point.a)));
  const change = Math.abs(effect * step);
  const { opening, when } = timingOf(a, b, lagDays);
  return (
    `${opening} ${nameOf(first)} ${isPlural(first) ? 'were' : 'was'} ${changeToText(first, step)} ${direction(first, 1)} ` +
    `than usual, ${nameOf(second)} ${when} ` +
    `tended to be ${changeToText(second, change)} ${direction(second, effect)}.`
  );
}

/** Why there are no findings. */
export function explainNothing({ metrics, tests }: Analysis): string {
  if (tests === 0)
    return `There is nothing to compare yet. It takes two different daily metrics that vary, with ${leastDays} days in common.`;
  return `No two of your ${metrics.length} daily metrics move together more clearly than chance would have it. A modest link takes about a year of days to show.`;
}

/** A night is dated by its morning, which "bedtime" and "that day" alone would not tell. */
function timingOf(a: string, b: string, lagDays: 0 | 1): { opening: string; when: string } {
  if (isOfTheNight(b)) return { opening: 'When', when: lagDays === 0 ? 'that night' : 'the following night' };
  if (!isOfTheNight(a)) return { opening: 'When', when: lagDays === 0 ? 'that day' : 'the next day' };
  return { opening: 'After a night when', when: lagDays === 0 ? 'that day' : 'a day later' };
}

/** A difference that is usual for the metric, as a round number of the units shown. */
function roundStep(metric: Metric, spread: number): number {
  const { axis } = metric;
  const units = spread / axis.per;
  const power = 10 ** Math.floor(Math.log10(units));
  const steps =
    isTime(metric) && units < 1
      ? [1, 5, 10, 15, 30, 60].map((minutes) => minutes / 60)
      : [1, 2, 5, 10].map((n) => n * power);
  const distance = (step: number): number => Math.abs(Math.log(step / units));
  return steps.toSorted((one, other) => distance(one) - distance(other))[0]! * axis.per;
}

/** To two digits, which is all that an estimate is good for. One that the unit would show as 0 is not called 0. */
function changeToText(metric: Metric, change: number): string {
  const { axis, formatChange } = metric;
  const text = formatChange(isTime(metric) ? change : Number((change / axis.per).toPrecision(2)) * axis.per);
  return text === formatChange(0) ? 'slightly' : text;
}

function direction(metric: Metric, sign: number): string {
  const [up, down] =
    metric.name === 'bedtime'
      ? ['later', 'earlier']
      : isTime(metric)
        ? ['longer', 'shorter']
        : ['higher', 'lower'];
  return sign > 0 ? up : down;
}

function isTime({ axis, formatChange }: Metric): boolean {
  return formatChange(axis.per) === '1 h';
}

function nameOf({ title }: Metric): string {
  return title.charAt(0).toLowerCase() + title.slice(1);
}

function isPlural({ title }: Metric): boolean {
  return /^\S*[^sui]s( of .*)?$|\s\S*[^sui]s$/.test(title);
}
