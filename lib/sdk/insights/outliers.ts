import type { Series } from './series.ts';
import { quantile } from './statistics.ts';

const blockDays = 5;
/** Times the distance that nine days in ten stay within: nearly six standard deviations of a bell curve. */
const wildness = 3.5;

/** Leaves out a value that is wildly far from the median of the fifteen around it, such as a slip of the finger. */
export function withoutOutliers({ name, days, values }: Series): Series {
  const medians = Array.from({ length: Math.ceil(values.length / blockDays) }, (_, block) => {
    const from = Math.max(Math.min((block - 1) * blockDays, values.length - 3 * blockDays), 0);
    return quantile(values.slice(from, from + 3 * blockDays), 0.5);
  });
  const distances = values.map((value, index) => Math.abs(value - medians[Math.floor(index / blockDays)]!));
  // Of a metric that is nearly always zero, the other days are all there is to know.
  const limit = wildness * quantile([0, ...distances.filter((distance) => distance > 0)], 0.9);
  const isKept = (_: number, index: number): boolean => distances[index]! <= limit;
  return { name, days: days.filter(isKept), values: values.filter(isKept) };
}
