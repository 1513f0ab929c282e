/**
 * Which habits go with an outcome for this person? The shared weights are the typical standardised effects, and
 * serve as a prior: they pull the estimate, and tilt the test toward the usual direction. They cannot stand in for
 * the person's own evidence, so somebody with no effect is not told of everybody else's.
 */
import type { AssociationsOutput, Outlook } from '../../../lib/contracts/model.ts';
import type { Engine, Examples } from '../engine/types.ts';
import { adjust, normalBelow, upperTail, type Adjusted } from './adjustment.ts';
import { areUsable, choose, unlessRefused, type Candidate, type Score } from './choice.ts';
import { isKnown, type Example } from './examples.ts';
import { amountText } from './wording.ts';

export interface Analyst {
  engine: Engine;
  features: string[];
  output: AssociationsOutput;
}

export interface Pairing extends Adjusted {
  input: number;
  label: string;
  series: string;
  lastDate: string;
}

export const suggestionCoverage = 0.95;
const standardErrors = 1.96;
/** The most of a habit's share of false alarms that the prior can move to one direction. */
const greatestTilt = 0.75;

export function pairingsOf({ features, output }: Analyst, examples: Example[]): Pairing[] {
  return output.habits.flatMap(({ feature, series, label }) => {
    const input = features.indexOf(feature);
    const rows = examples
      .filter(isKnown)
      .filter((row) => row.series === series && !Number.isNaN(row.features[input]));
    if (rows.length < output.minimumDays) return [];
    const adjusted = adjust(
      rows.map((row) => ({
        day: Date.parse(row.date) / 86_400_000,
        habit: row.features[input]!,
        outcome: row.target,
      })),
    );
    return adjusted ? [{ ...adjusted, input, label, series, lastDate: rows.at(-1)!.date }] : [];
  });
}

/** An example for each habit and day, with that habit as its only input. */
export function pairingsToTrainingSet({ features }: Analyst, pairings: Pairing[]): Examples {
  const y = Float32Array.from(pairings.flatMap(({ outcome }) => outcome));
  const x = new Float32Array(y.length * features.length);
  let row = 0;
  for (const { habit, input } of pairings)
    for (const value of habit) x[row++ * features.length + input] = value;
  return { count: y.length, x, y };
}

export async function associationsOutlook(
  analyst: Analyst,
  pairings: Pairing[],
  candidates: Candidate[],
): Promise<Pick<Outlook, 'suggestions' | 'checks'>> {
  if (pairings.length === 0) return { suggestions: [], checks: [] };
  const examples = pairings.reduce((count, { habit }) => count + habit.length, 0);
  const scored = (source: Score['source'], label: string, prior: number[]): Score & { prior: number[] } => {
    const errors = pairings.flatMap(({ habit, outcome, input }) =>
      outcome.map((value, row) => Math.abs(value - prior[input]! * habit[row]!)),
    );
    return { source, label, prior, error: errors.reduce((sum, error) => sum + error, 0) / examples };
  };
  const noEffects = analyst.features.map(() => 0);
  const scores = [scored('rule', 'a prior of no effect', noEffects)];
  for (const { source, label, model } of candidates) {
    const prior = await priorOf(analyst, model.weights);
    if (prior) scores.push(scored(source, label, prior));
  }
  const { chosen, check } = choose(scores, { series: null, examples });
  const suggestions = pairings
    .toSorted((a, b) => Math.abs(b.effect / b.standardError) - Math.abs(a.effect / a.standardError))
    .flatMap((pairing) => suggest(analyst.output, pairing, chosen.prior[pairing.input]!, pairings.length));
  return { suggestions, checks: [check] };
}

/** Null for weights that give no correlations. */
async function priorOf({ engine, features }: Analyst, weights: number[]): Promise<number[] | null> {
  if (!areUsable(weights, engine.parameterCount)) return null;
  const x = new Float32Array((features.length + 1) * features.length);
  features.forEach((_, input) => (x[input * features.length + input] = 1));
  const outputs = await unlessRefused(engine.predict(Float32Array.from(weights), x));
  if (!outputs) return null;
  const prior = features.map((_, input) => outputs[input]! - outputs[features.length]!);
  return prior.every((effect) => Math.abs(effect) <= 1) ? prior : null;
}

function suggest(
  { outcomes, priorSpread, falseAlarmRate }: AssociationsOutput,
  { effect, standardError, freedom, toUnits, label, series, habit, lastDate }: Pairing,
  prior: number,
  tested: number,
): Outlook['suggestions'] {
  const direction = Math.sign(effect);
  const tilt = Math.min(
    greatestTilt,
    Math.max(1 - greatestTilt, normalBelow((direction * prior) / priorSpread)),
  );
  if (upperTail(Math.abs(effect) / standardError, freedom) > (tilt * falseAlarmRate) / tested) return [];

  const variance = 1 / (standardError ** -2 + priorSpread ** -2);
  const estimate = variance * (effect / standardError ** 2 + prior / priorSpread ** 2) * toUnits;
  const margin = standardErrors * Math.sqrt(variance) * toUnits;
  if (direction * estimate <= margin) return [];

  const { label: outcome, unit } = outcomes.find((one) => one.series === series)!;
  const size = Math.abs(estimate);
  const range = `${amountText(size - margin, '')} to ${amountText(size + margin, unit)}`;
  const text =
    `For you, ${label} went with about ${amountText(size, unit)} ${direction > 0 ? 'more' : 'less'} ${outcome} ` +
    `(95% interval: ${range}; ${habit.length} days up to ${lastDate}). This is an association, and may not be a cause.`;
  const [low, high] = [estimate - margin, estimate + margin];
  return [{ habit: label, outcome, unit, effect: estimate, low, high, days: habit.length, text }];
}
