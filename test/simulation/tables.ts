/**
 * Turns what devices read into tables, with the real merge on DuckDB. Seeds share no key and no log, so one
 * database can stand for a device of each of many seeds, and one call can apply the next page of them all.
 */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import type { LoggedEvent } from '../../lib/contracts/event-log.ts';
import { applyEvents } from '../../services/store/apply.ts';
import { openDatabase } from '../../services/store/database.ts';
import { quoteText } from '../../services/store/sql.ts';
import type { Row, Table } from './model.ts';
import { table } from './scenario.ts';

type Pages = LoggedEvent[][];

/** Past this many open files, DuckDB may split a partition. */
const filesAtOnce = 100;

/** Takes the pages of each device of each seed. Returns, for each place in those lists, the table of each seed. */
export async function buildTables(readings: Pages[][]): Promise<Map<number, Table>[]> {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-simulation-'));
  try {
    const payloads = readings.flat(3).flatMap((event) => (event.kind === 'rows' ? event.payloadFile : []));
    const fileByPayload = await writePayloads([...new Set(payloads)], folder);
    const withFile = (event: LoggedEvent): LoggedEvent =>
      event.kind === 'rows' ? { ...event, payloadFile: fileByPayload.get(event.payloadFile) ?? '' } : event;
    const tables: Map<number, Table>[] = [];
    for (const devices of transpose(readings)) {
      const steps = transpose(devices).map((pages) => pages.flat().map(withFile));
      tables.push(await applySteps(steps, folder));
    }
    return tables;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function transpose<T>(lists: T[][]): T[][] {
  const length = Math.max(0, ...lists.map((list) => list.length));
  return Array.from({ length }, (_, at) => lists.flatMap((list) => list.slice(at, at + 1)));
}

/** In the simulated logs a payload is its rows as JSON. */
async function writePayloads(payloads: string[], folder: string): Promise<Map<string, string>> {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  const types = '[{"seed":"BIGINT","key":"BIGINT","value":"VARCHAR","file":"INTEGER"}]';
  try {
    for (let first = 0; first < payloads.length; first += filesAtOnce) {
      const rows = payloads
        .slice(first, first + filesAtOnce)
        .flatMap((text, at) => (JSON.parse(text) as Row[]).map((row) => ({ ...row, file: first + at })));
      await connection.run(`
        COPY (
          SELECT *, value IS NULL AS _deleted
          FROM (SELECT unnest(from_json(${quoteText(JSON.stringify(rows))}, '${types}'), recursive := true))
        ) TO ${quoteText(folder)} (FORMAT parquet, PARTITION_BY file, OVERWRITE_OR_IGNORE)`);
    }
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
  return new Map(payloads.map((text, at) => [text, join(folder, `file=${at}`, 'data_0.parquet')]));
}

async function applySteps(steps: Pages, folder: string): Promise<Map<number, Table>> {
  const database = await openDatabase(':memory:', [folder], 1);
  try {
    for (const step of steps) await applyEvents(database.writer, step);
    if (!steps.flat().some(({ kind }) => kind === 'rows')) return new Map();
    const result = await database.writer.runAndReadAll(
      `SELECT seed::INTEGER, to_json(list_sort(list(format('{}={}@{}', key, value, _device)))) FROM ${table} GROUP BY seed`,
    );
    return new Map(result.getRows().map(([seed, rows]) => [Number(seed), JSON.parse(String(rows)) as Table]));
  } finally {
    database.close();
  }
}
