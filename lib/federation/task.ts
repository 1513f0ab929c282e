/** A task and a model as they are checked on arrival, and a task's id. */
import { z } from 'zod';
import { hex } from '../contracts/ids.ts';
import { sha256 } from '../device-key.ts';
import { binsOf } from './histogram.ts';
import { federationLimits } from './limits.ts';
import type { SharedModel, Task } from './types.ts';

/** Weights are used as 32-bit floats. */
const weight = z.number().min(-1e30).max(1e30);

export const taskId = hex(32);

export const sharedModel = z.strictObject({
  version: z.int().nonnegative(),
  weights: z.array(weight).min(1).max(federationLimits.weights),
  histogram: z.array(z.number().min(0).max(1)).max(federationLimits.bins),
});

export const task = z
  .strictObject({
    format: z.literal(1),
    model: z.string().min(1).max(214),
    digest: z.string().min(1).max(128),
    start: sharedModel.refine(({ version }) => version === 0, 'the start must be version 0'),
    weightCap: z.number().min(1).max(1e6),
    clip: z.number().min(1e-9).max(1e9).nullable(),
    noiseMultiplier: z.number().min(0).max(federationLimits.noiseMultiplier),
    minimumParticipants: z.int().min(2).max(federationLimits.participants),
    bins: z.int().min(0).max(federationLimits.bins).optional(),
  })
  .refine(({ clip, noiseMultiplier }) => clip !== null || noiseMultiplier === 0, 'noise needs a clip')
  .refine(
    ({ start, bins }) => [0, bins ?? start.histogram.length].includes(start.histogram.length),
    "the start's histogram must be empty or have `bins` shares",
  ) satisfies z.ZodType<Task>;

/** Devices that differ in anything, the noise and the minimum included, never meet in a round. */
export function taskToId(one: Task): string {
  const { format, model, digest, start, weightCap, clip, noiseMultiplier, minimumParticipants } = one;
  const terms = [weightCap, clip, noiseMultiplier, minimumParticipants, binsOf(one)];
  return sha256(Buffer.from(JSON.stringify(['shenas task', format, model, digest, modelToId(start), terms])));
}

export function modelToId({ version, weights, histogram }: SharedModel): string {
  return sha256(Buffer.from(JSON.stringify(['shenas model', version, weights, histogram])));
}

export function fitsTask(one: Task, { weights, histogram }: SharedModel): boolean {
  const total = histogram.reduce((sum, share) => sum + share, 0);
  const isWhole = histogram.length === binsOf(one) && Math.abs(total - 1) < 1e-6;
  const isStart = JSON.stringify(histogram) === JSON.stringify(one.start.histogram);
  return weights.length === one.start.weights.length && (isWhole || isStart);
}
