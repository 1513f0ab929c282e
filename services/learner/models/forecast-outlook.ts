import type { ForecastOutput, Outlook } from '../../../lib/contracts/model.ts';
import {
  areUsable,
  choose,
  enoughExamples,
  unlessRefused,
  type Candidate,
  type Check,
  type Score,
} from './choice.ts';
import { isKnown, type Example, type KnownExample } from './examples.ts';
import {
  alertThreshold,
  intervalShares,
  meanError,
  predict,
  residualsOf,
  toCents,
  withinLimits,
  withInterval,
  type Forecaster,
} from './forecast.ts';
import { isHistogram, ownHistogram, quantileLoss } from './residuals.ts';
import { addDays, amountText, percentText } from './wording.ts';

export interface Decision {
  check: Check;
  histogram: number[];
  /** For the past, then for what is to come. */
  predicted: number[];
}

type Scored = Score & { predicted: number[]; histogram: number[] };

const checkedExamples = 365;
const shownExamples = 90;
const alertDays = 60;
/** The person's own histogram is fitted to the very past that scores it, so another may lose by this much. */
const histogramAllowance = 1.5;
/** In units of the person's usual error. */
const newcomerLeeway = 0.25;

export async function forecastOutlook(
  forecaster: Forecaster,
  { examples, candidates, today }: { examples: Example[]; candidates: Candidate[]; today: string },
): Promise<Pick<Outlook, 'forecasts' | 'past' | 'checks' | 'alerts'>> {
  const { output } = forecaster;
  const outlook: Awaited<ReturnType<typeof forecastOutlook>> = {
    forecasts: [],
    past: [],
    checks: [],
    alerts: [],
  };
  for (const [series, rows] of Map.groupBy(examples, (example) => example.series)) {
    const past = rows.filter(isKnown).slice(-checkedExamples);
    const coming = rows.filter(({ date, ready, target }) => ready && target === null && date > today);
    if (past.length + coming.length === 0) continue;
    const { check, histogram, predicted } = await decide(forecaster, candidates, past, coming);
    const unit = output.unit ?? series ?? '';
    const forecastOf = (example: Example, row: number): Omit<Outlook['forecasts'][number], 'text'> => ({
      date: example.date,
      until: addDays(example.date, output.days - 1),
      series,
      unit,
      ...withInterval(output, histogram, example, predicted[row]!),
    });
    outlook.checks.push(check);
    for (const [row, example] of coming.entries()) {
      const forecast = forecastOf(example, past.length + row);
      const range = `${amountText(forecast.low, '')} to ${amountText(forecast.high, unit)}`;
      const text = `${subject(output, example)}: about ${amountText(forecast.predicted, unit)} (${percentText(output.coverage)} interval: ${range}).`;
      outlook.forecasts.push({ ...forecast, text });
    }
    for (const [row, example] of [...past.entries()].slice(-shownExamples)) {
      const { date, target, rules, detail } = example;
      outlook.past.push({ ...forecastOf(example, row), actual: toCents(target), rule: toCents(rules[0]!) });
      if (!output.alertRate || date < addDays(today, -alertDays)) continue;
      const threshold = alertThreshold(output.alertRate, histogram, example, predicted[row]!);
      if (target <= threshold) continue;
      const expected = `About ${amountText(predicted[row]!, unit)} was expected, and no more than ${amountText(threshold, unit)} ${percentText(1 - output.alertRate)} of the time.`;
      const reason = `${subject(output, example)} was ${amountText(target, unit)}. ${expected} ${detail ?? ''}`;
      outlook.alerts.push({ date, series, value: toCents(target), reason: reason.trim() });
    }
  }
  outlook.past.sort((a, b) => a.date.localeCompare(b.date));
  return outlook;
}

/** For one series. Only the targets of `past` are read. */
export async function decide(
  forecaster: Forecaster,
  candidates: Candidate[],
  past: KnownExample[],
  coming: Example[],
): Promise<Decision> {
  const { engine, output } = forecaster;
  const rows = [...past, ...coming];
  const errorOf = (predicted: number[]): number | null =>
    past.length > 0 ? meanError(past, predicted) : null;
  const rules = output.rules.map(({ label }, rule): Scored => {
    const predicted = rows.map((row) => withinLimits(output, row.rules[rule]!));
    return { source: 'rule', label, error: errorOf(predicted), predicted, histogram: [] };
  });
  const scores = rules.filter(
    (rule, at) => at === 0 || isClearlyBetter(past, rule.predicted, rules[0]!.predicted),
  );
  const refused: Score[] = [];
  for (const { source, label, model } of candidates) {
    const isUsable = areUsable(model.weights, engine.parameterCount);
    const predicted = isUsable ? await unlessRefused(predict(forecaster, model.weights, rows)) : null;
    const anchor = past.length < enoughExamples && scores.find((score) => score.source === 'shipped');
    const strays = predicted && anchor && !staysNear(rows, predicted, anchor.predicted);
    if (predicted && !strays && staysInRange(rows, predicted, past.length)) {
      scores.push({ source, label, error: errorOf(predicted), predicted, histogram: model.histogram });
    } else refused.push({ source, label, error: null });
  }
  const { chosen, check } = choose(scores, { series: rows[0]?.series ?? null, examples: past.length });
  for (const score of refused) {
    check.scores.push(score);
    check.text += ` It passed over ${score.label}, whose forecasts are out of range.`;
  }
  const residuals = residualsOf(past, chosen.predicted);
  return {
    check,
    predicted: chosen.predicted,
    histogram: soundHistogram(output, chosen.histogram, residuals),
  };
}

/** By two standard errors. Of several rules, one will be a little ahead of the plain one by luck alone. */
function isClearlyBetter(past: KnownExample[], rule: number[], plain: number[]): boolean {
  const leads = past.map(({ target }, row) => Math.abs(target - plain[row]!) - Math.abs(target - rule[row]!));
  const mean = leads.reduce((sum, lead) => sum + lead, 0) / leads.length;
  const squares = leads.reduce((sum, lead) => sum + (lead - mean) ** 2, 0);
  return mean > 2 * Math.sqrt(squares / (leads.length - 1) / leads.length);
}

/** A good score vouches for no more than it saw: weights could be wild only on a weekday that the past lacks. */
function staysInRange(rows: Example[], predicted: number[], checked: number): boolean {
  const departures = rows.map(({ rules, scale }, row) => Math.abs(predicted[row]! - rules[0]!) / scale);
  const bound = Math.max(1.5, ...departures.slice(0, checked).map((departure) => 2 * departure));
  return departures.every((departure) => Number.isFinite(departure) && departure <= bound);
}

/** Bad weights win on a short past by luck. Honest ones began as the shipped ones, and do not move far. */
function staysNear(rows: Example[], predicted: number[], shipped: number[]): boolean {
  return rows.every(({ scale }, row) => Math.abs(predicted[row]! - shipped[row]!) <= newcomerLeeway * scale);
}

function soundHistogram(output: ForecastOutput, offered: number[], residuals: number[]): number[] {
  const own = ownHistogram(residuals);
  if (!isHistogram(offered)) return own;
  const lossOf = (histogram: number[]): number => quantileLoss(histogram, intervalShares(output), residuals);
  return lossOf(offered) <= lossOf(own) * histogramAllowance ? offered : own;
}

function subject({ label, days, unit }: ForecastOutput, { date, series }: Example): string {
  const name = unit && series ? `${label} (${series})` : label;
  return days === 1 ? `${name} on ${date}` : `${name} from ${date} to ${addDays(date, days - 1)}`;
}
