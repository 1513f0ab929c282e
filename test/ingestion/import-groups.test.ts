import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ShenasError } from '../../lib/errors.ts';
import { countRowsOf } from '../../services/ingestion/import-counts.ts';
import { createGroups } from '../../services/ingestion/import-groups.ts';
import { createOutcomeList } from '../../services/ingestion/import-outcome-list.ts';

const [fit, gpx] = [{ name: 'fit' }, { name: 'gpx' }];
const laps = {
  name: 'laps',
  mode: 'merge',
  key: ['id'],
  declared: { id: 'text' },
  inferred: {},
  isEmpty: false,
};
const file = (name, { pipe = fit, bytes = 1, ...batch } = {}) => ({
  name,
  pipe,
  bytes,
  batches: [{ ...laps, stagedFile: name, ...batch }],
});

/** Each write as the names of its files. The store refuses any that holds the file `x`. */
async function writesOf(files, fault = new ShenasError('invalid', 'A row is bad.')) {
  const writes = [];
  const groups = createGroups({
    limits: { files: 5, bytes: 100 },
    async store(_files, [{ stagedFiles }]) {
      if (stagedFiles.includes('x')) throw fault;
      writes.push(stagedFiles.join(''));
    },
    onRefused: async ({ name }) => void writes.push(`refused ${name}`),
  });
  for (const each of files) await groups.add(each);
  await groups.flush();
  return writes;
}
const plain = (names) => [...names].map((name) => file(name));

test('the small files of each pipe share writes, within the limits and in order', async () => {
  assert.deepEqual(await writesOf(plain('abcdefg')), ['abcde', 'fg']);
  assert.deepEqual(await writesOf([file('a'), file('b', { pipe: gpx }), file('c')]), ['ac', 'b']);
  assert.deepEqual(await writesOf([file('a'), file('b', { bytes: 100 }), file('c')]), ['a', 'b', 'c']);
});

test('a file that would be stored differently in company is written apart', async () => {
  const around = (odd) => writesOf([file('a', { inferred: { at: 'date' } }), file('b', odd)]);
  assert.deepEqual(await around({ inferred: { more: 'text' } }), ['ab']);
  for (const odd of [{ inferred: { at: 'text' } }, { mode: 'replace' }, { key: ['at'] }, { declared: {} }]) {
    assert.deepEqual(await around(odd), ['a', 'b']);
  }
  assert.deepEqual(await writesOf([file('a', { mode: 'replace' }), file('b')]), ['a', 'b']);
});

test('a file that the store refuses fails alone, but an outage ends the import', async () => {
  assert.deepEqual(await writesOf(plain('abcxd')), ['ab', 'c', 'refused x', 'd']);
  await assert.rejects(writesOf(plain('ax'), new ShenasError('unavailable', 'Away.')), /Away/);
});

test('a file gets its own share of a write, with a reason for each row left out', () => {
  const files = [
    { added: 9, changed: 9, unchanged: 9, forgotten: 9, repeated: 9 },
    { added: 1, changed: 2, unchanged: 3, forgotten: 4, repeated: 5 },
  ];
  const { skipped, ...counts } = countRowsOf(
    { ...file('b'), leftOut: [{ reason: 'no date', rows: 6 }] },
    {
      batches: [{ ...laps, stagedFiles: ['a', 'b'] }],
      reports: [{ table: 'raw.fit_laps', deleted: 0, files }],
    },
  );
  assert.deepEqual(counts, { added: 1, changed: 2, unchanged: 3 });
  assert.match(
    skipped.map(({ rows, reason }) => `${rows} ${reason}`).join(),
    /^6 no date,4 .*forget.*,5 .*again/,
  );
});

test('outcomes are told in order, and none is lost behind a file that was never stored', () => {
  const run = { files: [], filesDone: 0 };
  const outcomes = createOutcomeList(run);
  const settle = outcomes.reserve();
  outcomes.add('b');
  outcomes.reserve();
  outcomes.add('d');
  assert.deepEqual(run, { files: [], filesDone: 4 });
  settle('a');
  assert.deepEqual(run.files, ['a', 'b']);
  outcomes.close();
  assert.deepEqual(run, { files: ['a', 'b', 'd'], filesDone: 3 });
});
