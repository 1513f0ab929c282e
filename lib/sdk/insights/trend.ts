/** A metric's slow movement: a line that may bend every few weeks, and break where the level jumps. */
import { quantile } from './statistics.ts';

const jumpReach = 21;
const jumpSpreads = 4;

/** The indexes at which the line may bend. A jump or a long gap has one on each side, and so breaks the line. */
export function placeKnots(days: number[], jumps: Set<number>, spacingDays: number): number[] {
  const knots = [0];
  const breaksBefore = (index: number): boolean =>
    index === days.length || jumps.has(index) || days[index]! - days[index - 1]! > spacingDays;
  for (let index = 1; index < days.length; index++) {
    const isDue = days[index]! - days[knots.at(-1)!]! >= spacingDays;
    if (isDue || breaksBefore(index) || breaksBefore(index + 1)) knots.push(index);
  }
  return knots;
}

/** Least squares. A day lies between two knots, so the equations for the knots' heights are tridiagonal. */
export function withoutTrend(days: number[], values: number[], knots: number[]): number[] {
  const forEachDay = (visit: (index: number, knot: number, onward: number) => void): void => {
    for (let index = 0, knot = 0; index < days.length; index++) {
      if (index > knots[knot + 1]!) knot++;
      const from = days[knots[knot]!]!;
      visit(index, knot, (days[index]! - from) / (days[knots[knot + 1]!]! - from));
    }
  };
  const [own, shared, heights] = [knots.map(() => 0), knots.map(() => 0), knots.map(() => 0)];
  forEachDay((index, knot, onward) => {
    own[knot]! += (1 - onward) ** 2;
    own[knot + 1]! += onward ** 2;
    shared[knot]! += onward * (1 - onward);
    heights[knot]! += (1 - onward) * values[index]!;
    heights[knot + 1]! += onward * values[index]!;
  });
  for (let knot = 1; knot < knots.length; knot++) {
    const factor = shared[knot - 1]! / own[knot - 1]!;
    own[knot]! -= factor * shared[knot - 1]!;
    heights[knot]! -= factor * heights[knot - 1]!;
  }
  for (let knot = knots.length - 1; knot >= 0; knot--)
    heights[knot] = (heights[knot]! - shared[knot]! * (heights[knot + 1] ?? 0)) / own[knot]!;

  const rest = values.slice();
  forEachDay((index, knot, onward) => {
    rest[index]! -= (1 - onward) * heights[knot]! + onward * heights[knot + 1]!;
  });
  return rest;
}

/** The indexes at which the level shifts far more than it usually does, as with a new watch or a new job. */
export function findJumps(values: number[]): Set<number> {
  const sums = [0];
  for (const value of values) sums.push(sums.at(-1)! + value);
  const meanOf = (from: number, to: number): number => (sums[to]! - sums[from]!) / (to - from);
  const shifts = values.map((_, index) => {
    if (index === 0) return 0;
    const [from, to] = [Math.max(index - jumpReach, 0), Math.min(index + jumpReach, values.length)];
    return (meanOf(index, to) - meanOf(from, index)) / Math.sqrt(1 / (to - index) + 1 / (index - from));
  });
  const drift = quantile(shifts, 0.5);
  const sizes = shifts.map((shift) => Math.abs(shift - drift));
  const least = (jumpSpreads * quantile(sizes, 0.5)) / 0.6745;
  const isPeak = (index: number): boolean =>
    sizes.slice(Math.max(index - 7, 0), index + 8).every((size) => size <= sizes[index]!);
  return new Set([...sizes.keys()].filter((index) => least > 0 && sizes[index]! > least && isPeak(index)));
}
