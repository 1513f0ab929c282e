import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { writeHealthExport } from '../inputs.ts';
import { sum, timed, withPeak } from '../measure.ts';
import { pythonTool, runPeer } from '../peers.ts';
import { printFigure, printRatio, printTimes, ratios } from '../report.ts';
import { numbersOf, withStack } from '../stack.ts';

export async function makeExport(folder, records) {
  const path = join(folder, `export-${records}.zip`);
  const answer = await writeHealthExport(path, records);
  console.log(
    `  ${answer.records.toLocaleString('en')} records, ${Math.round(answer.bytes / 1e6)} MB of XML`,
  );
  return { path, ...answer };
}

export async function importExport(stack, { path, records, total, steps }) {
  const timing = await withPeak(() => timed(() => stack.succeed('import', path, '--timezone', 'UTC')));
  const sql = `SELECT count(), sum(value), (SELECT sum(value) FROM metrics.daily WHERE metric = 'steps')
    FROM raw.apple_health_records`;
  assert.deepEqual(await numbersOf(stack, sql), [records, total, steps]);
  return timing;
}

async function importWithPeer(folder, { path, records, total }) {
  const file = join(folder, 'health.db');
  const timing = await timed(() =>
    runPeer(folder, pythonTool('healthkit-to-sqlite'), '--silent', path, file),
  );
  const database = new DatabaseSync(file);
  const found = database
    .prepare(`SELECT name FROM sqlite_master WHERE type = 'table'`)
    .all()
    .map(({ name }) => database.prepare(`SELECT count(*) AS n, sum(value) AS total FROM "${name}"`).get());
  database.close();
  rmSync(file);
  assert.deepEqual([sum(found.map(({ n }) => n)), sum(found.map((row) => row.total))], [records, total]);
  return timing;
}

export const importJob = {
  title: 'an Apple Health export, beside healthkit-to-sqlite',
  needs: ['requirements.txt'],
  async run({ folder, runs, sized }) {
    const input = await makeExport(folder, sized(1e6));
    const [ours, theirs] = [[], []];
    for (let run = 0; run < runs; run++) {
      ours.push(await withStack((stack) => importExport(stack, input)));
      theirs.push(await importWithPeer(folder, input));
    }
    printTimes('shenas', ours);
    printTimes('healthkit-to-sqlite', theirs);
    printRatio('times as fast', theirs, ours, { atLeast: 5 });
  },
};

export const scale = {
  title: 'an export ten times the size',
  async run({ folder, runs, sized }) {
    const inputs = [await makeExport(folder, sized(1e6)), await makeExport(folder, sized(1e7))];
    const [small, large] = [[], []];
    for (let run = 0; run < runs; run++) {
      small.push(await withStack((stack) => importExport(stack, inputs[0])));
      large.push(await withStack((stack) => importExport(stack, inputs[1])));
    }
    printTimes('small', small);
    printTimes('large', large);
    printRatio('times the time', large, small, { atMost: 12 });
    printFigure('times the peak memory', ratios(large, small, 'peak'), { atMost: 1.5 });
  },
};
