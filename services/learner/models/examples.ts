/** Runs a model's SQL, as lib/contracts/model.ts specifies it. */
import { z } from 'zod';
import { ShenasError } from '../../../lib/errors.ts';
import { faultIn, type Definition } from './definition.ts';
import type { PersonData } from './types.ts';

export interface Example {
  date: string;
  series: string | null;
  target: number | null;
  ready: boolean;
  scale: number;
  /** NaN stands for NULL in these two. */
  rules: number[];
  features: number[];
  detail: string | null;
}
export type KnownExample = Example & { target: number };

export function isKnown(example: Example): example is KnownExample {
  return example.ready && example.target !== null;
}

/** Oldest first. A forecast's rows that lack a rule or a scale are left out: nothing can be said of them. */
export async function readExamples(model: Definition, data: PersonData, history: number): Promise<Example[]> {
  const { features, output } = model.declaration;
  const forecast = output.type === 'forecast' ? output : null;
  const rules = forecast?.rules.map(({ column }) => column) ?? [];
  const columns = [
    `${forecast && !forecast.series ? 'NULL' : 'series'}::VARCHAR AS series`,
    `${forecast?.detail ? `"${forecast.detail}"` : 'NULL'}::VARCHAR AS detail`,
    numberColumn('target', 'target'),
    numberColumn('ready', 'ready'),
    ...(forecast ? [numberColumn('scale', 'scale')] : []),
    ...[...rules, ...features].map((column, index) => numberColumn(column, `n${index}`)),
  ];
  const rows = await select(model, data, { sql: model.examplesSql, columns, history });
  const examples = rows.map((row): Example => {
    const numbers = Array.from({ length: rules.length + features.length }, (_, at) =>
      toNumber(row[`n${at}`]),
    );
    return {
      date: String(row.date),
      series: toText(row.series),
      target: row.target == null ? null : Number(row.target),
      ready: Number(row.ready) === 1,
      scale: forecast ? toNumber(row.scale) : 1,
      rules: numbers.slice(0, rules.length),
      features: numbers.slice(rules.length),
      detail: toText(row.detail),
    };
  });
  if (new Set(examples.map(({ date, series }) => `${date} ${series}`)).size < examples.length) {
    throw faultIn(model.name, 'gives two examples for one date and series');
  }
  return examples.filter(({ scale, rules: values }) => scale > 0 && values.every(Number.isFinite));
}

export async function readAlerts(
  model: Definition,
  data: PersonData,
): Promise<{ date: string; series: string | null; value: number; reason: string }[]> {
  if (!model.alertsSql) return [];
  const columns = ['series::VARCHAR AS series', numberColumn('value', 'value'), 'reason::VARCHAR AS reason'];
  const rows = await select(model, data, { sql: model.alertsSql, columns, history: longestHistory(model) });
  return rows
    .filter(({ value, reason }) => value != null && reason != null)
    .map(({ date, series, value, reason }) => ({
      date: String(date),
      series: toText(series),
      value: Number(value),
      reason: String(reason),
    }));
}

export function longestHistory({ declaration }: Definition): number {
  return Math.max(...declaration.histories);
}

async function select(
  { name }: Definition,
  data: PersonData,
  { sql, columns, history }: { sql: string; columns: string[]; history: number },
): Promise<Record<string, unknown>[]> {
  const given = `DATE '${z.iso.date().parse(data.today)}' AS today, ${z.int().parse(history)} AS history_days`;
  try {
    return await data.query(
      `WITH given AS (SELECT ${given})
      SELECT strftime(date::DATE, '%Y-%m-%d') AS date, ${columns.join(', ')}
      FROM (\n${sql.replace(/;\s*$/, '')}\n) WHERE date IS NOT NULL ORDER BY ALL`,
    );
  } catch (error) {
    if (!(error instanceof ShenasError) || error.kind !== 'invalid') throw error;
    throw new ShenasError('invalid', `The SQL of the model ${name} failed. ${error.message}`, {
      cause: error,
    });
  }
}

function numberColumn(column: string, alias: string): string {
  return `CASE WHEN isfinite("${column}"::DOUBLE) THEN "${column}"::DOUBLE END AS ${alias}`;
}

function toNumber(value: unknown): number {
  return value == null ? NaN : Number(value);
}

function toText(value: unknown): string | null {
  return value == null ? null : String(value);
}
