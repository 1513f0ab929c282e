/** One round in one process, for simulations: the devices' and the aggregator's own arithmetic, with no network. */
import { ShenasError } from '../errors.ts';
import { dimensionOf } from './average.ts';
import { contribute, sumToModel } from './contribution.ts';
import { thresholdOf } from './limits.ts';
import { aggregateInProcess } from './secure-sum.ts';
import { addInto } from './quantise.ts';
import { secureRandom, type Random } from './random.ts';
import type { LocalUpdate, SharedModel, Task } from './types.ts';

export interface RoundInput {
  task: Task;
  shared: SharedModel;
  updates: LocalUpdate[];
  /** Of the noise. The system's secure source, unless a `seededRandom` is given. */
  random?: Random;
}

/** Weights, clips, adds noise, quantises and sums. Only the masks are left out, and they cancel exactly. */
export function runRound(input: RoundInput): SharedModel {
  const { basis, inputs } = prepare(input);
  const total = new Float64Array(dimensionOf(input.task));
  for (const residues of inputs) addInto(total, residues);
  return sumToModel(basis, total, inputs.length);
}

/** The same through every phase of secure aggregation. Its time grows with the square of the participants. */
export async function runMaskedRound(input: RoundInput): Promise<SharedModel> {
  const { basis, inputs } = prepare(input);
  const { sum } = await aggregateInProcess(inputs, input.task.minimumParticipants);
  return sumToModel(basis, sum, inputs.length);
}

function prepare({ task, shared, updates, random = secureRandom }: RoundInput) {
  if (updates.length < task.minimumParticipants) {
    const fault = `A round of ${task.model} needs ${task.minimumParticipants} participants, and has ${updates.length}`;
    throw new ShenasError('invalid', `${fault}. Give it more people.`);
  }
  const basis = { task, shared, threshold: thresholdOf(updates.length, task.minimumParticipants) };
  return { basis, inputs: updates.map((update) => contribute(basis, update, random).residues) };
}
