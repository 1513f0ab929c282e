import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { storeHeartRates, table } from '../heart-rates.ts';
import { heartRates } from '../inputs.ts';
import { sum, timed } from '../measure.ts';
import { printRatio, printTimes } from '../report.ts';
import { withStack } from '../stack.ts';

const sql = `SELECT time, source, value FROM ${table}`;
/** One query is too short for the kernel's count of CPU time. */
const repeats = 5;

async function timeEach(work) {
  const { wall, cpu, ...rest } = await timed(
    async () => {
      for (let repeat = 1; repeat < repeats; repeat++) await work();
      return work();
    },
    { countOwn: true },
  );
  return { wall: wall / repeats, cpu: cpu / repeats, ...rest };
}

function assertHolds(batches, answer) {
  const values = batches.flatMap((batch) => Array.from(batch, Number));
  assert.deepEqual([values.length, sum(values)], answer);
}

/** The rows are let go, or every garbage collection of the client would have to walk them. */
async function storeRows(stack, count) {
  const rows = heartRates(count);
  await storeHeartRates(stack, rows);
  return [count, sum(rows.map(({ value }) => value))];
}

export const query = {
  title: "rows through POST /api/query, beside reading the result's chunks in one process",
  run: ({ folder, runs, sized }) =>
    withStack(async (stack) => {
      const expected = await storeRows(stack, sized(1e6));
      const copy = join(folder, 'copy.duckdb');
      await stack.succeed('down');
      copyFileSync(join(stack.home, 'shenas.duckdb'), copy);
      await stack.succeed('up', '--port', new URL(stack.url).port);
      const connection = await (await DuckDBInstance.create(copy)).connect();
      const readChunks = async () => Array.fromAsync(await connection.stream(sql));

      const [ours, theirs] = [[], []];
      await Promise.all([stack.ask(sql), readChunks()]);
      for (let run = 0; run < runs; run++) {
        const { result: answer, ...overHttp } = await timeEach(() => stack.ask(sql));
        assertHolds([answer.getChild('value').toArray()], expected);
        ours.push(overHttp);
        const { result: chunks, ...direct } = await timeEach(readChunks);
        assertHolds(
          chunks.map((chunk) => chunk.getColumnValues(2)),
          expected,
        );
        theirs.push(direct);
      }
      connection.closeSync();
      printTimes(`${expected[0].toLocaleString('en')} rows over HTTP`, ours);
      printTimes('in one process', theirs);
      printRatio('times the time', ours, theirs, { atMost: 3 });
    }),
};
