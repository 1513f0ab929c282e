/** The noise of a round: who adds how much, and how much the sum then has. */
import { lengthOf, nextModel, updateToVector } from './average.ts';
import { dequantise, greatestValue, quantiseWithNoise } from './quantise.ts';
import type { Random } from './random.ts';
import type { LocalUpdate, SharedModel, Task } from './types.ts';

export interface RoundBasis {
  task: Task;
  shared: SharedModel;
  /** The smallest set that can be unmasked. */
  threshold: number;
}

/** Variances add, so any `threshold` participants together have all the noise of the task. */
function noiseShareOf({ task, threshold }: RoundBasis): number {
  return task.noiseMultiplier / Math.sqrt(threshold);
}

export function contribute(
  basis: RoundBasis,
  update: LocalUpdate,
  random: Random,
): { clipped: Float64Array; residues: Float64Array } {
  const clipped = updateToVector(basis.task, basis.shared, update);
  return { clipped, residues: quantiseWithNoise(clipped, noiseShareOf(basis), random) };
}

export function sumToModel(basis: RoundBasis, residues: Float64Array, participants: number): SharedModel {
  const noise = noiseShareOf(basis) * Math.sqrt(participants);
  return nextModel(basis.task, basis.shared, { vector: dequantise(residues), participants, noise });
}

/** A garbled input makes the sum uniform, and so far longer than clipped vectors and their noise can be. */
export function isPlausibleSum(basis: RoundBasis, residues: Float64Array, participants: number): boolean {
  const sum = dequantise(residues);
  if (basis.task.clip === null) return sum.every((value) => Math.abs(value) < greatestValue * participants);
  const noise = noiseShareOf(basis) * Math.sqrt(participants) * (Math.sqrt(sum.length) + 8);
  return lengthOf(sum) <= participants * (1 + 1e-6) + noise;
}
