/**
 * A histogram of residuals, each in units of the person's own scale. Bins are even in asinh(residual): narrow in
 * the middle, wide in the tails, and few, since each bin gets noise. They are part of a task's format.
 */
export const binCount = 20;
const binWidth = 0.25;
const firstEdge = (-binCount * binWidth) / 2;

export function countResiduals(residuals: Iterable<number>): number[] {
  const counts = Array.from({ length: binCount }, () => 0);
  for (const residual of residuals) {
    const bin = Math.floor((Math.asinh(residual) - firstEdge) / binWidth);
    if (!Number.isNaN(bin)) counts[Math.min(binCount - 1, Math.max(0, bin))]!++;
  }
  return counts;
}

export function isHistogram(histogram: number[]): boolean {
  return (
    histogram.length === binCount &&
    histogram.every((share) => Number.isFinite(share) && share >= 0) &&
    histogram.some((share) => share > 0)
  );
}

export function quantile(histogram: number[], share: number): number {
  let left = share * histogram.reduce((sum, count) => sum + count, 0);
  for (const [bin, count] of histogram.entries()) {
    if (count > 0 && left <= count) return Math.sinh(firstEdge + (bin + left / count) * binWidth);
    left -= count;
  }
  return Math.sinh(-firstEdge);
}

/** A few residuals say little of the tails, so they are added to 20 imagined ones from a logistic of variance 1. */
export function ownHistogram(residuals: number[]): number[] {
  const below = (edge: number): number =>
    1 / (1 + Math.exp((-Math.sinh(firstEdge + edge * binWidth) * Math.PI) / Math.sqrt(3)));
  return countResiduals(residuals).map((count, bin) => count + 20 * (below(bin + 1) - below(bin)));
}

/** The pinball loss of the histogram's quantiles: lower for those that are both narrow and right. */
export function quantileLoss(histogram: number[], shares: number[], residuals: number[]): number {
  let loss = 0;
  for (const share of shares) {
    const bound = quantile(histogram, share);
    for (const residual of residuals) loss += (residual - bound) * (residual > bound ? share : share - 1);
  }
  return loss;
}
