/** Scores of people whom the weights have not seen. */
import type { SharedModel } from '../../../lib/federation/types.ts';
import { candidatesOf } from '../models/choice.ts';
import type { KnownExample } from '../models/examples.ts';
import { decide } from '../models/forecast-outlook.ts';
import { alertThreshold, predict, withinLimits, withInterval, type Forecaster } from '../models/forecast.ts';

export interface Outcome {
  error: number;
  covered: boolean | null;
  flagged: boolean | null;
}

export function scoreRule({ output }: Forecaster, rule: number, examples: KnownExample[]): Outcome[] {
  return examples.map(({ target, rules }) => ({
    error: Math.abs(target - withinLimits(output, rules[rule]!)),
    covered: null,
    flagged: null,
  }));
}

export async function scoreModel(
  forecaster: Forecaster,
  { weights, histogram }: SharedModel,
  examples: KnownExample[],
): Promise<Outcome[]> {
  const predicted = await predict(forecaster, weights, examples);
  return examples.map((example, row) => outcomeOf(forecaster, histogram, example, predicted[row]!));
}

/** Day by day, as a device would: it chooses by what it had seen until then. */
export async function scoreDevice(
  forecaster: Forecaster,
  shared: SharedModel | null,
  { known, scored }: { known: KnownExample[]; scored: KnownExample[] },
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const example of scored) {
    const past = known.filter(({ date, series }) => series === example.series && date < example.date);
    const { predicted, histogram } = await decide(forecaster, candidatesOf(null, shared), past, [example]);
    outcomes.push(outcomeOf(forecaster, histogram, example, predicted.at(-1)!));
  }
  return outcomes;
}

function outcomeOf(
  { output }: Forecaster,
  histogram: number[],
  example: KnownExample,
  predicted: number,
): Outcome {
  const { target } = example;
  const { low, high } = withInterval(output, histogram, example, predicted);
  return {
    error: Math.abs(target - predicted),
    covered: low <= target && target <= high,
    flagged: output.alertRate
      ? target > alertThreshold(output.alertRate, histogram, example, predicted)
      : null,
  };
}
