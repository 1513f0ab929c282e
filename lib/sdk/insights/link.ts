/** One test: do a metric's surprises go with another's, on the same day or the next? */
import { leastDays } from './series.ts';
import { twoSidedP } from './statistics.ts';
import type { Surprises } from './surprises.ts';

export interface Link {
  a: Surprises;
  b: Surprises;
  lag: 0 | 1;
  /** The days on which both are known. */
  n: number;
  correlation: number;
  p: number;
}

/** Even days show some by chance. Allowing this much keeps the test at its stated level. */
const chanceUnevenness = 0.05;

/** Visits each day of `a` that has a day of `b` `lag` days later, with their indexes. */
export function forEachPair(
  { a, b, lag }: Pick<Link, 'a' | 'b' | 'lag'>,
  visit: (inA: number, inB: number) => void,
): void {
  for (let inA = 0, inB = 0; inA < a.days.length && inB < b.days.length;) {
    const gap = b.days[inB]! - a.days[inA]! - lag;
    if (gap === 0) visit(inA++, inB++);
    else if (gap > 0) inA++;
    else inB++;
  }
}

export function testLink(a: Surprises, b: Surprises, lag: 0 | 1): Link | undefined {
  const sum = { n: 0, xx: 0, xy: 0, yy: 0, xxxx: 0, xxxy: 0, xxyy: 0, xyyy: 0, yyyy: 0 };
  forEachPair({ a, b, lag }, (inA, inB) => {
    const x = a.scores[inA]!;
    const y = b.scores[inB]!;
    sum.n++;
    sum.xx += x * x;
    sum.xy += x * y;
    sum.yy += y * y;
    sum.xxxx += x * x * x * x;
    sum.xxxy += x * x * x * y;
    sum.xxyy += x * x * y * y;
    sum.xyyy += x * y * y * y;
    sum.yyyy += y * y * y * y;
  });
  const { n, xx, xy, yy } = sum;
  const correlation = xy / Math.sqrt(xx * yy);
  if (n < leastDays || !Number.isFinite(correlation)) return undefined;

  // White's variance over the usual one, averaged over the two regressions. It is large when a few days
  // carry the correlation, as when two rare events happen to coincide.
  const unexplained = Math.max(1 - correlation ** 2, 1e-9);
  const scatter = (slope: number, cubes: number, fourths: number): number =>
    (n * (sum.xxyy - 2 * slope * cubes + slope ** 2 * fourths)) / (xx * yy * unexplained);
  const unevenness = Math.max(
    1,
    (scatter(xy / xx, sum.xxxy, sum.xxxx) + scatter(xy / yy, sum.xyyy, sum.yyyy)) / 2 - chanceUnevenness,
  );
  // Bartlett's factor, for the autocorrelation that remains in both.
  const memory = 1 + 2 * a.memory.reduce((total, one, at) => total + one * b.memory[at]!, 0);
  const independentDays = n * Math.min(a.freedom, b.freedom, 1 / Math.max(memory, 1));
  const z =
    Math.atanh(Math.min(Math.abs(correlation), 1 - 1e-9)) *
    Math.sqrt(Math.max(independentDays - 3, 0) / unevenness);
  return { a, b, lag, n, correlation, p: twoSidedP(z) };
}
