import type { Training } from '../../../lib/contracts/network.ts';
import { shuffle } from './random.ts';

/** The runtime blocks the event loop while it works. This keeps a call to tens of milliseconds, or one step. */
const multiplicationsPerCall = 2 ** 27;
const stepsPerCall = 1024;
const rowsPerCall = 2 ** 16;

/** Consecutive steps, for one call into the runtime. Both arrays hold `steps` rows of `width`. */
export interface Stretch {
  steps: number;
  width: number;
  batches: Int32Array;
  /** What each example's gradient is multiplied by before it is added to the weights. */
  factors: Float32Array;
}

interface Job extends Pick<Training, 'epochs' | 'batchSize'> {
  count: number;
  parameterCount: number;
  /** What a batch's mean gradient is multiplied by. */
  factor: number;
  random: () => number;
}

/** Every epoch takes each example once. A short last batch is filled with examples whose factor is 0. */
export function* schedule(job: Job): Generator<Stretch> {
  const { count, epochs, parameterCount, factor, random } = job;
  const width = Math.min(job.batchSize ?? count, count);
  const rows = Math.min(rowsPerCall, multiplicationsPerCall / parameterCount);
  const mostSteps = Math.max(1, Math.min(stepsPerCall, Math.floor(rows / width)));
  const order = new Int32Array(count);
  for (let example = 0; example < count; example++) order[example] = example;

  let start = 0;
  for (let left = epochs * Math.ceil(count / width); left > 0; left -= mostSteps) {
    const steps = Math.min(left, mostSteps);
    const batches = new Int32Array(steps * width);
    const factors = new Float32Array(steps * width);
    for (let offset = 0; offset < batches.length; offset += width) {
      if (start === 0 && width < count) shuffle(order, random);
      const size = Math.min(width, count - start);
      for (let row = 0; row < width; row++) batches[offset + row] = order[start + (row % size)]!;
      factors.fill(factor / size, offset, offset + size);
      start = (start + size) % count;
    }
    yield { steps, width, batches, factors };
  }
}
