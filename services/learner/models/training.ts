/** One person's part in a round, on a device and in a simulation alike. */
import type { LocalUpdate, SharedModel, Task } from '../../../lib/federation/types.ts';
import type { Engine, Examples } from '../engine/types.ts';
import { pairingsOf, pairingsToTrainingSet } from './associations.ts';
import { areUsable } from './choice.ts';
import type { Definition } from './definition.ts';
import { isKnown, type Example } from './examples.ts';
import { toTrainingSet } from './forecast.ts';
import { countResiduals, ownHistogram } from './residuals.ts';

export interface Runner extends Definition {
  engine: Engine;
}

export interface TrainingSet extends Examples {
  forHistogram: Examples;
}

/** Every participant has to start from the same hidden layers. */
const startSeed = 1;

export function taskOf(
  { name, digest, declaration, shipped, engine }: Runner,
  start: 'shipped' | 'zero',
): Task {
  const counts = declaration.output.type === 'forecast' ? ownHistogram([]) : [];
  const total = counts.reduce((sum, count) => sum + count, 0);
  // Rounded, since Math.exp may differ in its last digit between machines, and participants compare their tasks.
  const histogram = counts.map((count) => Number((count / total).toFixed(9)));
  const from = start === 'shipped' ? shipped : null;
  return {
    format: 1,
    model: name,
    digest,
    start: {
      version: 0,
      weights: from?.weights ?? [...engine.initialWeights(startSeed)],
      histogram: from?.histogram.length && histogram.length ? from.histogram : histogram,
    },
    ...declaration.federation,
  };
}

/** `byHistory` has the examples at each of the declaration's histories. */
export function trainingSetOf({ declaration, engine }: Runner, byHistory: Example[][]): TrainingSet {
  const { features, output } = declaration;
  if (output.type === 'forecast') {
    const latest = byHistory.flatMap((examples) =>
      examples.filter(isKnown).slice(-(output.latestResiduals ?? Infinity)),
    );
    return { ...toTrainingSet(byHistory.flat()), forHistogram: toTrainingSet(latest) };
  }
  const analyst = { engine, features, output };
  const pairings = byHistory.flatMap((examples) => pairingsOf(analyst, examples));
  return { ...pairingsToTrainingSet(analyst, pairings), forHistogram: toTrainingSet([]) };
}

export async function localUpdate(
  runner: Runner,
  examples: TrainingSet,
  shared: SharedModel,
  seed: number,
): Promise<LocalUpdate | null> {
  const { engine, declaration } = runner;
  if (examples.count === 0 || !areUsable(shared.weights, engine.parameterCount)) return null;
  const weights = Float32Array.from(shared.weights);
  const trained = await engine.train(weights, examples, declaration.training, seed);
  const delta = trained.map((weight, index) => weight - weights[index]!);
  if (!delta.every(Number.isFinite)) return null;
  // Of the weights as they came: those just fitted to these examples would make the interval too narrow.
  return {
    delta,
    examples: examples.count,
    histogram: await histogramOf(runner, examples.forHistogram, weights),
  };
}

export async function histogramOf(
  { engine, declaration }: Runner,
  { x, y }: Examples,
  weights: Float32Array,
): Promise<number[]> {
  if (declaration.output.type !== 'forecast') return [];
  const predicted = await engine.predict(weights, x);
  return countResiduals(y.map((target, row) => target - predicted[row]!));
}
