/**
 * How the shared histogram is learned. It is used for quantiles, so participants send how their cumulative shares
 * depart from the shared ones: noise on single bins would add up along the way to a quantile, and a departure is
 * much shorter than a histogram, so it needs less noise. Each departure is in units of its own sampling error,
 * which puts less noise into the tails.
 */
import type { SharedModel, Task } from './types.ts';

/** The root mean square of departures at which they are clipped: about the sampling error of 45 residuals. */
export const typicalDeparture = 0.15;
/** How far off a start may be, in those units, if it has a histogram and if it has none. */
const startError = { given: 0.12, none: 0.5 };
/** How far the residuals may move in one round, as the weights and the people change. */
const drift = 0.02;

export function binsOf(task: Task): number {
  return task.bins ?? task.start.histogram.length;
}

/** One value for each edge between two bins. All zero for a participant without residuals. */
export function countsToDepartures(task: Task, shared: SharedModel, counts: number[]): number[] {
  const reference = referenceOf(task, shared);
  if (!counts.some((count) => count > 0)) return reference.map(() => 0);
  const own = cumulate(counts);
  return reference.map((share, edge) => (own[edge]! - share) / unitAt(share));
}

/** `noise` is the standard deviation of each mean departure. Without any, the result is the weighted average. */
export function nextHistogram(
  task: Task,
  shared: SharedModel,
  departures: number[],
  noise: number,
): number[] {
  if (binsOf(task) === 0) return [];
  const steps = noise === 0 ? departures : smooth(departures);
  const gain = noise === 0 ? 1 : gainOf(task, shared.version, noise);
  const moved = referenceOf(task, shared).map((share, edge) => share + gain * steps[edge]! * unitAt(share));
  const edges = [0, ...nearestRising(moved).map((share) => Math.min(1, Math.max(0, share))), 1];
  return edges.slice(1).map((share, bin) => share - edges[bin]!);
}

/** A Kalman gain: early rounds and quiet rounds count for more, and the rounds' noise averages out. */
function gainOf(task: Task, version: number, noise: number): number {
  const error = isInformative(task.start.histogram) ? startError.given : startError.none;
  // Smoothing leaves about half of the noise's variance in a quantile.
  const variance = noise ** 2 / 2;
  const doubt = 1 / (1 / error ** 2 + version / variance) + drift ** 2;
  return doubt / (doubt + variance);
}

/** Where there is no histogram yet, a bell over the middle bins is nearer to any residuals than a flat one. */
function referenceOf(task: Task, shared: SharedModel): number[] {
  if (isInformative(shared.histogram)) return cumulate(shared.histogram);
  const bins = binsOf(task);
  const bell = (edge: number): number => 1 / (1 + Math.exp(-14 * ((edge + 1) / bins - 0.5)));
  return Array.from({ length: Math.max(0, bins - 1) }, (_, edge) => bell(edge));
}

function isInformative(histogram: number[]): boolean {
  return histogram.some((share) => share !== histogram[0]);
}

function unitAt(share: number): number {
  return Math.sqrt(Math.max(share * (1 - share), 0.03));
}

function cumulate(counts: number[]): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  let below = 0;
  return counts.slice(0, -1).map((count) => (below += count) / total);
}

/** Neighbouring departures are alike and their noise is not. */
function smooth(values: number[]): number[] {
  const kernel = [1, 2, 3, 2, 1];
  return values.map(
    (_, at) => kernel.reduce((sum, by, tap) => sum + by * (values[at + tap - 2] ?? 0), 0) / 9,
  );
}

/** Isotonic regression, by pooling adjacent values that fall. */
function nearestRising(values: number[]): number[] {
  const pools: { mean: number; size: number }[] = [];
  for (const value of values) {
    let pool = { mean: value, size: 1 };
    while (pools.length > 0 && pools.at(-1)!.mean > pool.mean) {
      const before = pools.pop()!;
      const size = before.size + pool.size;
      pool = { mean: (before.mean * before.size + pool.mean * pool.size) / size, size };
    }
    pools.push(pool);
  }
  return pools.flatMap(({ mean, size }) => Array.from({ length: size }, () => mean));
}
