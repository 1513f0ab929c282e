/** A DuckDB in memory that stands in for a device's: the same views, holding one person at a time. */
import { DuckDBInstance } from '@duckdb/node-api';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import type { PersonData } from '../models/types.ts';
import type { Person } from './people-csv.ts';

export interface Sandbox {
  /** Replaces the person before. Today is the last day of their data. */
  load(person: Person): Promise<PersonData>;
  close(): void;
}

const origin = `'csv' AS source, 'csv' AS source_device`;
const schema = `
  CREATE SCHEMA metrics;
  CREATE TABLE daily (date DATE, metric TEXT, value DOUBLE);
  CREATE TABLE transactions (date DATE, amount DECIMAL(28, 10), currency TEXT, payee TEXT, category TEXT);
  CREATE VIEW metrics.daily AS SELECT *, ${origin} FROM main.daily;
  CREATE VIEW metrics.transactions AS
    SELECT rowid::TEXT AS id, *, NULL::TEXT AS notes, 'csv' AS account, ${origin} FROM main.transactions;
  CREATE VIEW metrics.workouts AS
    SELECT date::TEXT AS id, date::TIMESTAMP AS start_at, date, NULL::TEXT AS sport, value * 60 AS duration_s,
      NULL::DOUBLE AS distance_m, ${origin}
    FROM main.daily WHERE metric = 'workout_min' AND value > 0;
  CREATE VIEW metrics.journal AS
    SELECT '' AS id, NULL::DATE AS date, '' AS text, NULL::DOUBLE AS mood, []::TEXT[] AS tags, ${origin} WHERE false;
  SET lock_configuration = true;`;

export async function openSandbox(): Promise<Sandbox> {
  // One thread adds numbers in one order, so a run can be repeated to the last digit.
  const instance = await DuckDBInstance.create(':memory:', {
    threads: '1',
    memory_limit: '1GB',
    temp_directory: '',
    enable_external_access: 'false',
    autoinstall_known_extensions: 'false',
  });
  const connection = await instance.connect();
  await connection.run(schema);

  async function fill(table: string, rows: (string | number | null)[][]): Promise<void> {
    await connection.run(`DELETE FROM ${table}`);
    const appender = await connection.createAppender(table);
    for (const row of rows.toSorted()) {
      for (const value of row) {
        if (value === null) appender.appendNull();
        else appender.appendVarchar(String(value));
      }
      appender.endRow();
    }
    appender.closeSync();
  }

  async function query(sql: string): Promise<Record<string, unknown>[]> {
    try {
      // Preparing refuses a second statement.
      const statement = await connection.prepare(sql);
      return (await statement.runAndReadAll().finally(() => statement.destroySync())).getRowObjectsJS();
    } catch (error) {
      throw new ShenasError('invalid', `${messageOf(error).split('\n')[0]} Correct the model.`, {
        cause: error,
      });
    }
  }

  return {
    async load({ daily, transactions, lastDate }) {
      await fill(
        'daily',
        daily.map((row) => [row.date, row.metric, row.value]),
      );
      await fill(
        'transactions',
        transactions.map((row) => [row.date, row.amount, row.currency, row.payee, row.category]),
      );
      return { query, today: lastDate };
    },
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
