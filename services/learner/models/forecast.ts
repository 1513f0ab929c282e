/** The arithmetic of a forecast, which a device, a backtest and a simulation share. */
import type { ForecastOutput } from '../../../lib/contracts/model.ts';
import type { Engine, Examples } from '../engine/types.ts';
import { isKnown, type Example, type KnownExample } from './examples.ts';
import { quantile } from './residuals.ts';

export interface Forecaster {
  engine: Engine;
  output: ForecastOutput;
}

/** One wild value must not throw a gradient step, or a forecast. */
const featureBound = 8;

export function toTrainingSet(examples: Example[]): Examples {
  const known = examples.filter(isKnown);
  const y = Float32Array.from(known, ({ target, rules, scale }) => (target - rules[0]!) / scale);
  return { count: known.length, x: toInputs(known), y };
}

export async function predict(
  { engine, output }: Forecaster,
  weights: ArrayLike<number>,
  examples: Example[],
): Promise<number[]> {
  if (examples.length === 0) return [];
  const departures = await engine.predict(Float32Array.from(weights), toInputs(examples));
  return examples.map(({ rules, scale }, row) => withinLimits(output, rules[0]! + scale * departures[row]!));
}

export function intervalShares({ coverage }: ForecastOutput): [number, number] {
  return [(1 - coverage) / 2, (1 + coverage) / 2];
}

export function withInterval(
  output: ForecastOutput,
  histogram: number[],
  { scale }: Example,
  predicted: number,
): { predicted: number; low: number; high: number } {
  const [low, high] = intervalShares(output).map((share) => predicted + scale * quantile(histogram, share));
  return {
    predicted: toCents(predicted),
    low: toCents(withinLimits(output, Math.min(low!, predicted))),
    high: toCents(withinLimits(output, Math.max(high!, predicted))),
  };
}

/** A target above this is unusual. */
export function alertThreshold(
  rate: number,
  histogram: number[],
  { scale }: Example,
  predicted: number,
): number {
  return predicted + scale * Math.max(0, quantile(histogram, 1 - rate));
}

export function residualsOf(examples: KnownExample[], predicted: number[]): number[] {
  return examples.map(({ target, scale }, row) => (target - predicted[row]!) / scale);
}

export function meanError(examples: KnownExample[], predicted: number[]): number {
  return (
    examples.reduce((sum, { target }, row) => sum + Math.abs(target - predicted[row]!), 0) / examples.length
  );
}

export function withinLimits(
  { minimum = -Infinity, maximum = Infinity }: ForecastOutput,
  value: number,
): number {
  return Math.min(maximum, Math.max(minimum, value));
}

export function toCents(value: number): number {
  return Math.round(value * 100) / 100 + 0;
}

/** A feature that is NULL counts as 0: no departure. */
function toInputs(examples: Example[]): Float32Array {
  const values = examples.flatMap(({ features }) => features);
  return Float32Array.from(values, (value) => Math.min(featureBound, Math.max(-featureBound, value || 0)));
}
