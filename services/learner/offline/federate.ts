/** Training for a simulation: each person's update and each round are the code that devices and aggregator run. */
import { multiplierFor } from '../../../lib/federation/accountant.ts';
import { seededRandom } from '../../../lib/federation/random.ts';
import { runRound } from '../../../lib/federation/round.ts';
import type { SharedModel, Task } from '../../../lib/federation/types.ts';
import type { Examples } from '../engine/types.ts';
import { histogramOf, localUpdate, taskOf, type Runner, type TrainingSet } from '../models/training.ts';

export interface Run {
  rounds: number;
  /** Of the whole run. Null is neither clipping nor noise. */
  epsilon: number | null;
  seed: string;
}

/** Always from zero: shipped weights may have seen the people who are held out. */
export async function federate(runner: Runner, sets: TrainingSet[], run: Run): Promise<SharedModel> {
  const privacy =
    run.epsilon === null
      ? { clip: null, noiseMultiplier: 0 }
      : { noiseMultiplier: multiplierFor(run.epsilon, run.rounds) };
  const declared = taskOf(runner, 'zero');
  // The minimum protects people from one another, and those of one file have nothing left to hide.
  const minimumParticipants = Math.min(declared.minimumParticipants, sets.length);
  const task: Task = { ...declared, ...privacy, minimumParticipants };
  const random = seededRandom(run.seed);
  let shared = task.start;
  for (let round = 0; round < run.rounds; round++) {
    const updates = [];
    for (const examples of sets) {
      const update = await localUpdate(runner, examples, shared, Math.floor(random() * 2 ** 31));
      if (update) updates.push(update);
    }
    shared = runRound({ task, shared, updates, random });
  }
  return shared;
}

/** The yardstick: everybody's rows in one place, and three times the passes that each person makes. */
export async function trainPooled(runner: Runner, sets: TrainingSet[], rounds: number): Promise<SharedModel> {
  const pooled = pool(sets);
  let weights: Float32Array = Float32Array.from(taskOf(runner, 'zero').start.weights);
  for (let pass = 0; pass < 3 * rounds; pass++) {
    weights = await runner.engine.train(weights, pooled, runner.declaration.training, pass);
  }
  return {
    version: rounds,
    weights: [...weights],
    histogram: await histogramOf(runner, pool(sets.map(({ forHistogram }) => forHistogram)), weights),
  };
}

function pool(sets: Examples[]): Examples {
  return {
    count: sets.reduce((sum, { count }) => sum + count, 0),
    x: Float32Array.from(sets.flatMap(({ x }) => [...x])),
    y: Float32Array.from(sets.flatMap(({ y }) => [...y])),
  };
}
