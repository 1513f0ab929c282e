import assert from 'node:assert/strict';
import { test } from 'node:test';
import pipe from '../../plugins/pipe/dayone/index.ts';
import { importInMemory } from '../support/pipe.ts';
import { readFile, testResavedAndDamaged, testSamples } from './text-pipe-checks.ts';

const entry = (uuid, fields) => ({
  uuid,
  creationDate: '2024-04-16T23:00:00Z',
  timeZone: 'Europe/Dublin',
  ...fields,
});
const journal = (...entries) => JSON.stringify({ metadata: { version: '1.0' }, entries }, null, 1);

testSamples(pipe, /^dayone\//);
testResavedAndDamaged(pipe, journal(entry('A', { text: 'Café', tags: ['été'] }), entry('B')));

test("pitfall 26: an entry is dated in its own zone, and in the person's only with a note", async () => {
  const zones = ['Europe/Dublin', 'America/Denver', 'GMT+0530', 'Nowhere'];
  const text = journal(...zones.map((timeZone) => entry(timeZone, { timeZone })));
  const { rows, said } = await readFile(pipe, text, { timezone: 'America/Los_Angeles' });
  assert.deepEqual(
    rows.map(({ date }) => date),
    ['2024-04-17', '2024-04-16', '2024-04-17', '2024-04-16'],
  );
  assert.match(said, /dated in America\/Los_Angeles/);
  await assert.rejects(
    readFile(pipe, journal(entry('A', { creationDate: '2024-02-30T10:00:00Z' }))),
    /Entry 1/,
  );
});

test("a zone may be escaped twice, and the place's zone stands in for an unknown one", async () => {
  const text = journal(
    entry('A', { timeZone: 'Asia\\/Tokyo' }),
    entry('B', { timeZone: 'Local', location: { timeZoneName: 'Asia/Tokyo' } }),
  );
  const { rows, said } = await readFile(pipe, text);
  assert.deepEqual([rows.map(({ date }) => date), said], [['2024-04-17', '2024-04-17'], '']);
});

test('of two copies of an entry the one edited last stays, and the other is counted', async () => {
  const copy = (text, day) => entry('A', { text, modifiedDate: `2024-05-${day}T00:00:00Z` });
  const { rows, skipped } = await readFile(pipe, journal(copy('new\u2028line', 20), copy('old', 10)));
  assert.deepEqual(
    rows.map(({ text }) => text),
    ['new\nline'],
  );
  assert.deepEqual(skipped, [{ reason: 'earlier copies of an entry', rows: 1 }]);
});

test('text is unescaped, an entry without text stays, and an edit replaces its entry', async () => {
  const texts = [
    journal(entry('A', { text: 'Draft' })),
    journal(
      entry('A', { text: 'Done\\. `a\\.b`\n![](dayone-moment://12AB)', tags: ['trip'] }),
      entry('B'),
      entry('C', { richText: JSON.stringify({ contents: [{ text: 'Rich' }, { embeddedObjects: [] }] }) }),
    ),
  ];
  const { query } = await importInMemory(
    new URL('../../plugins/pipe/dayone/', import.meta.url),
    texts.map((bytes) => ({ name: 'file', bytes })),
  );
  assert.deepEqual(await query('SELECT text, tags FROM metrics.journal ORDER BY id'), [
    { text: 'Done. `a\\.b`', tags: ['trip'] },
    { text: null, tags: [] },
    { text: 'Rich', tags: [] },
  ]);
});

test("attachments are companions, and other programs' lists of entries are not claimed", () => {
  const verdict = (name, text) => pipe.recognises({ name, head: Buffer.from(text) });
  assert.equal(verdict('31c871f18f68d2fde4196ccba1f8ece1.jpeg', 'JFIF'), 'companion');
  assert.equal(verdict('31c871f18f68d2fde4196ccba1f8ece1.dng', 'II*\0\b\0\0\0\x01\x02'), 'companion');
  assert.equal(verdict('31c871f18f68d2fde4196ccba1f8ece1.csv', 'a,b'), 'no');
  assert.equal(verdict('a.json', JSON.stringify({ metadata: { app: {} }, entries: [entry('A')] })), 'yes');
  assert.equal(verdict('holiday.jpeg', 'JFIF'), 'no');
  assert.equal(verdict('a.json', '{"entries":[{"uuid":"1","title":"x"}]}'), 'no');
  assert.equal(verdict('a.json', journal()), 'yes');
});
