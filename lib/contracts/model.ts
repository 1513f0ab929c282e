/**
 * A model is a declaration with no code. Its SQL reads the person's tables and the one-row table `given`:
 * `today`, their local day, and `history_days`, the most days before a row's date that the row may draw on.
 *
 * The examples are one SELECT, with a row for each `date` and `series`:
 *
 *   date     the day, or first day, that the row is about
 *   series   text that keeps forecasts apart, such as a currency; needed only if the output has `series`
 *   target   what happened; NULL while that is not known
 *   scale    the person's usual error, above 0
 *   ready    whether there is enough recent data to learn from the row, or to forecast it
 *   ...      a column for each rule and each feature
 *
 * The network learns (target - first rule) / scale, so zero weights are the plain rule.
 */
import { z } from 'zod';
import type { ErrorKind } from '../errors.ts';
import { layers, loss, training } from './network.ts';
import { identifier } from './tables.ts';

export const packageFile = z.string().regex(/^[\w-]+(\.[\w-]+)+$/, 'name a file at the top of the package');
const text = z.string().min(1).max(300);

const forecastOutput = z.strictObject({
  type: z.literal('forecast'),
  /** What is forecast, such as "Sleep". */
  label: text,
  /** Without one, each series is its own unit. */
  unit: text.optional(),
  series: z.boolean().default(false),
  /** How many days one target spans. */
  days: z.int().min(1).max(366).default(1),
  /** Columns that forecast with no model. The first is the plain rule. */
  rules: z
    .array(z.object({ column: identifier, label: text }))
    .min(1)
    .max(16),
  coverage: z.number().min(0.5).max(0.99).default(0.8),
  /** Only this many of the latest examples at each history count toward the histogram, for errors that drift. */
  latestResiduals: z.int().min(1).optional(),
  minimum: z.number().optional(),
  maximum: z.number().optional(),
  /** The share of ordinary targets that are flagged as unusually high. */
  alertRate: z.number().min(0.005).max(0.5).optional(),
  /** A column of text that is added to the reason of such an alert. */
  detail: identifier.optional(),
  /** A SELECT of further alerts: `date`, `series`, `value` and `reason`. */
  alerts: packageFile.optional(),
});

/** Each feature is a habit in the rows of one series, and NULL in the others. `scale` is not read. */
const associationsOutput = z.strictObject({
  type: z.literal('associations'),
  outcomes: z.array(z.object({ series: text, label: text, unit: text })).min(1),
  /** `label` names one unit of the feature, such as "2,000 more steps". */
  habits: z.array(z.object({ feature: identifier, series: text, label: text })).min(1),
  /** How far people's standardised effects lie from the shared one. */
  priorSpread: z.number().positive().default(0.25),
  /** The chance of saying anything at all to a person who has no effect. */
  falseAlarmRate: z.number().positive().max(0.2).default(0.03),
  minimumDays: z.int().min(20).default(28),
});

const declared = z.strictObject({
  examples: packageFile,
  features: z.array(identifier).min(1).max(256),
  /** It trains on the examples at each of these values of `history_days`, and forecasts at the greatest. */
  histories: z.array(z.int().min(1).max(36_500)).min(1).max(8),
  layers,
  loss,
  training,
  federation: z.object({
    weightCap: z.int().min(1),
    clip: z.number().positive(),
    noiseMultiplier: z.number().positive(),
    // Only the person may choose fewer, in a trial: not a publisher, and not an update of a model that is joined.
    minimumParticipants: z.int().min(10, 'ask for at least 10 people in a round'),
  }),
  /** A file of `startingWeights`. */
  weights: packageFile.optional(),
  /** Said when there is too little data: what the model needs, and how to get it. */
  needs: text,
  output: z.discriminatedUnion('type', [forecastOutput, associationsOutput]),
});

export const modelDeclaration = declared.superRefine(({ features, layers, loss, output }, context) => {
  const refuse = (field: string, message: string): void =>
    context.addIssue({ code: 'custom', path: [field], message });
  if (new Set(features).size < features.length) refuse('features', 'name each feature once');
  if (layers.at(-1)?.units !== 1) refuse('layers', 'give the last layer 1 unit');
  if (loss.name === 'cross_entropy') refuse('loss', 'a model predicts a number: use squared or huber');
  if (output.type === 'forecast') return;
  for (const { feature, series } of output.habits) {
    if (!features.includes(feature)) refuse('output', `list ${feature} under features`);
    if (!output.outcomes.some((one) => one.series === series))
      refuse('output', `list ${series} under outcomes`);
  }
});
export type ModelDeclaration = z.infer<typeof modelDeclaration>;
export type ForecastOutput = z.infer<typeof forecastOutput>;
export type AssociationsOutput = z.infer<typeof associationsOutput>;

export const startingWeights = z.object({
  format: z.literal(1),
  credit: z.string().optional(),
  /** Those of the declaration, so that weights cannot outlive a change of their order. */
  features: z.array(identifier),
  weights: z.array(z.number()),
  histogram: z.array(z.number().min(0)),
});
export type StartingWeights = z.infer<typeof startingWeights>;

const day = z.iso.date();
const source = z.enum(['rule', 'shipped', 'shared']);

const forecast = z.object({
  date: day,
  /** The last day that it covers. */
  until: day,
  series: z.string().nullable(),
  unit: z.string(),
  predicted: z.number(),
  low: z.number(),
  high: z.number(),
});

/** How the candidates did on this person's own past, for one series. */
const check = z.object({
  series: z.string().nullable(),
  uses: source,
  examples: z.int(),
  /** Mean absolute errors. Null with no past to score, or for weights that cannot be used. */
  scores: z.array(z.object({ source, label: z.string(), error: z.number().nullable() })),
  /** The share by which the one in use has less error than the best rule. */
  gain: z.number().nullable(),
  text: z.string(),
});

/** All that a model has to say today. Every `text` and `reason` is a whole sentence of plain text. */
export const outlook = z.object({
  format: z.literal(1),
  model: z.string(),
  title: z.string(),
  today: day,
  /** The share of outcomes that an interval is meant to hold. */
  coverage: z.number(),
  forecasts: z.array(forecast.extend({ text: z.string() })),
  /** Oldest first. Each is what today's choice gives from the days before its date. */
  past: z.array(forecast.extend({ actual: z.number(), rule: z.number() })),
  checks: z.array(check),
  /** Newest first. */
  alerts: z.array(
    z.object({ date: day, series: z.string().nullable(), value: z.number(), reason: z.string() }),
  ),
  suggestions: z.array(
    z.object({
      habit: z.string(),
      outcome: z.string(),
      unit: z.string(),
      effect: z.number(),
      low: z.number(),
      high: z.number(),
      days: z.int(),
      text: z.string(),
    }),
  ),
  /** Why there is no forecast or suggestion. Null when there is one. */
  silence: z.string().nullable(),
});
export type Outlook = z.infer<typeof outlook>;

export const backtestRow = z.object({
  person: z.string(),
  date: day,
  series: z.string().optional(),
  predicted: z.number(),
  low: z.number(),
  high: z.number(),
});
export type BacktestRow = z.infer<typeof backtestRow>;

export interface SimulationOptions {
  rounds: number;
  folds: number;
  /** Those to score at. With none, the model's longest. */
  history: number[];
  /** Adds runs with noise, each of which spends this much. */
  epsilon: number | null;
  /** How many such runs are averaged. */
  repeats: number;
  /** The share of each person's time that is scored, from the end. */
  last: number;
  seed: number;
}

export const simulationRow = z.object({
  history: z.int(),
  method: z.string(),
  /** Targets, or for suggestions people. */
  scored: z.int(),
  /** The mean absolute error, and the share by which it is below the best rule's. */
  error: z.number().nullable(),
  gain: z.number().nullable(),
  coverage: z.number().nullable(),
  /** The share of targets with an alert, or of people with a suggestion. */
  flagged: z.number().nullable(),
});
export type SimulationRow = z.infer<typeof simulationRow>;

export type OfflineJob = { data: string } & (
  { kind: 'backtest'; history: number } | { kind: 'simulate'; options: SimulationOptions }
);
export type OfflineReply = { rows: unknown[] } | { failure: { kind: ErrorKind; message: string } };
