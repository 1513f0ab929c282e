import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { historyIn } from '../../services/ingestion/history.ts';
import { folderWith } from './fixtures.ts';

test('a line torn by a crash costs only its own run', async (t) => {
  const folder = folderWith(t);
  const history = historyIn(folder);
  const blank = { state: 'done', current: null, filesDone: 0, notes: [], files: [], error: null };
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
