import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { appendFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { historyIn } from '../../services/ingestion/history.ts';
import { summarise } from '../../services/ingestion/import-summary.ts';
import { folderWith } from './fixtures.ts';

const blank = { state: 'done', current: null, filesDone: 0, notes: [], files: [], error: null };

test('a line torn by a crash costs only its own run', async (t) => {
  const folder = folderWith(t);
  const history = historyIn(folder);
  const [first, torn, last] = [1, 2, 3].map(() => ({ id: randomUUID(), ...blank }));
  assert.equal(await history.find(first.id), null);
  await history.append(first, new Date(0));
  appendFileSync(join(folder, 'imports.ndjson'), `{"format":1,"run":{"id":"${torn.id}","sta`);
  await history.append(last, new Date(0));
  assert.deepEqual(await Promise.all([first, torn, last].map(({ id }) => history.find(id))), [
    first,
    null,
    last,
  ]);
});

const runOf = (more = {}) => ({ id: randomUUID(), ...blank, ...more });

test('runs are listed newest first, and the oldest go when the file is full', async (t) => {
  const folder = folderWith(t);
  const history = historyIn(folder, 2_000);
  const runs = Array.from({ length: 40 }, () => runOf());
  for (const run of runs) await history.append(run, new Date(0));
  await history.append({ ...runs.at(-2), undoneAt: new Date(1).toISOString() }, new Date(0));
  const listed = (await history.list()).map(summarise);
  assert.ok(listed.length >= 4 && statSync(join(folder, 'imports.ndjson')).size <= 2_000);
  assert.deepEqual(
    listed.map(({ id, undone }) => [id, undone]),
    runs
      .toReversed()
      .slice(0, listed.length)
      .map(({ id }, index) => [id, index === 1]),
  );
});

test('a line of the first release is listed with its counts', async (t) => {
  const files = [
    { file: 'a.csv', status: 'imported', pipe: 'bank-csv', added: 2, changed: 1, notes: [] },
    { file: 'b.fit', status: 'failed', pipe: 'fit', added: 0, changed: 0, notes: [], error: 'Cut.' },
  ];
  const line = { format: 1, finishedAt: '2026-01-01T00:00:00.000Z', run: runOf({ files }) };
  const folder = folderWith(t, { 'imports.ndjson': `${JSON.stringify(line)}\n` });
  assert.partialDeepStrictEqual((await historyIn(folder).list()).map(summarise), [
    { inputs: ['a.csv', 'b.fit'], pipes: ['bank-csv'], added: 2, changed: 1, failedFiles: 1, undone: false },
  ]);
});
