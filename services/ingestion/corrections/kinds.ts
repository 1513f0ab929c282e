/** Where each kind of row and its corrections are found. The schemas' views apply them. */
import type { CorrectionKind } from '../../../lib/contracts/corrections.ts';

export interface Kind {
  schema: string;
  view: string;
  table: string;
  /** Selects every source's row as `source, id, standing_source, standing_id`. */
  copies: string;
  /** Selects every source's row as `source, id, date, label` and a column for each field. */
  rows: string;
}

const standsAlone = 'source, id, source AS standing_source, id AS standing_id';
const dailyRows = `SELECT *, concat(date, '/', metric) AS id, metric AS label FROM metrics.daily_all
  WHERE source <> 'manual' AND value IS NOT NULL`;

export const kinds: Record<CorrectionKind, Kind> = {
  transaction: {
    schema: 'finance',
    view: 'metrics.transactions',
    table: 'canonical.transaction_corrections',
    copies: 'FROM metrics.transaction_copies',
    rows: `SELECT * REPLACE (rtrim(rtrim(amount::VARCHAR, '0'), '.') AS amount), coalesce(payee, notes, '') AS label
      FROM metrics.transactions_all`,
  },
  workout: {
    schema: 'fitness',
    view: 'metrics.workouts',
    table: 'canonical.workout_corrections',
    copies: 'FROM metrics.workout_copies',
    rows: `SELECT *, coalesce(name, sport, '') AS label FROM metrics.workouts_all`,
  },
  journal: {
    schema: 'journal',
    view: 'metrics.journal',
    table: 'canonical.journal_corrections',
    copies: `SELECT ${standsAlone} FROM metrics.journal_all`,
    rows: `SELECT *, left(coalesce(text, ''), 40) AS label FROM metrics.journal_all`,
  },
  daily: {
    schema: 'fitness',
    view: 'metrics.daily',
    table: 'canonical.daily_corrections',
    copies: `SELECT source, id, '' AS standing_source, id AS standing_id FROM (${dailyRows})`,
    rows: dailyRows,
  },
};

/** In `canonical.daily_corrections`, the source that stands for all but `manual`. */
export const everySource = '*';
