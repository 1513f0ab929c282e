export function mean(values: number[]): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}

/** The root of the mean square: the standard deviation of values whose mean is zero. */
export function spreadOf(values: number[]): number {
  let sum = 0;
  for (const value of values) sum += value * value;
  return Math.sqrt(sum / values.length);
}

export function quantile(values: number[], share: number): number {
  return new Float64Array(values).toSorted()[Math.floor(share * (values.length - 1))] ?? NaN;
}

/** 3 for a normal distribution about zero, and more for one with heavier tails. */
export function kurtosis(values: number[]): number {
  const spread = spreadOf(values);
  return spreadOf(values.map((value) => (value / spread) ** 2)) ** 2;
}

/** Where each value's rank falls in a bell curve (Tukey's lambda approximation). Ties share a rank. */
export function normalScores(values: number[]): number[] {
  const sorted = new Float64Array(values).toSorted();
  const scoreByValue = new Map<number, number>();
  for (let first = 0, end = 0; first < sorted.length; first = end) {
    while (sorted[end] === sorted[first]) end++;
    const share = (first + end) / 2 / sorted.length;
    scoreByValue.set(sorted[first]!, 4.91 * (share ** 0.14 - (1 - share) ** 0.14));
  }
  return values.map((value) => scoreByValue.get(value)!);
}

/** The chance that a standard normal value lies further from zero than `z`, to nine digits however small. */
export function twoSidedP(z: number): number {
  const x = Math.abs(z);
  const density = Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  if (x < 3) {
    let sum = 0;
    for (let k = 1, term = x; term > 1e-17; k += 2, term *= (x * x) / k) sum += term;
    return 1 - 2 * density * sum;
  }
  let fraction = x;
  for (let k = 40; k > 0; k--) fraction = x + k / fraction;
  return (2 * density) / fraction;
}

/** Benjamini and Hochberg: the least false discovery rate at which each test would be a finding. */
export function pToQ(ps: number[]): number[] {
  const qs = ps.slice();
  const descending = [...ps.keys()].toSorted((a, b) => ps[b]! - ps[a]!);
  let least = 1;
  descending.forEach((index, above) => {
    qs[index] = least = Math.min(least, (ps[index]! * ps.length) / (ps.length - above));
  });
  return qs;
}
