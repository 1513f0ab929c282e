import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFilePipe, runPipe } from '../../lib/sdk/testing/index.ts';
import obsidianFiles from '../../plugins/pipe/obsidian-files/index.ts';
import obsidian from '../../plugins/pipe/obsidian/index.ts';
import { transformInMemory } from '../support/pipe.ts';
import './note-cases.ts';

const sync = (vault, more) => runPipe(obsidian, { folders: { vault }, ...more });
const datesOf = async (vault, more) => (await sync(vault, more)).tables.notes.map(({ date }) => date);
const daily = (settings) => ({ '.obsidian/daily-notes.json': JSON.stringify(settings) });

test('a vault gives entries and metrics, and follows edits and deletions', async () => {
  const vault = {
    ...daily({ folder: 'Daily/' }),
    'Daily/2026-01-01.md': 'No properties',
    'Daily/2026-01-02.md': '---\r\nmood: 4\r\nrun: 5\r\ntags: [a]\r\n---\r\nRan #b',
    'Daily/2026-01-03.md': '---\nrun: true\n---\n',
    'Daily/old/2026-01-04.md': '---\nrun: [\n---\nwater:: 2 l',
    'Daily/Ideas.md': 'run:: 9',
    'Daily/.trash/2026-01-05.md': 'run:: 9',
    'Meetings/2026-01-06.md': 'run:: 9',
  };
  const first = await sync(vault, { timezone: 'America/Los_Angeles' });
  const query = await transformInMemory(new URL('../../plugins/pipe/obsidian/', import.meta.url), first);
  const rows = async (sql) => (await query(sql)).map(Object.values);
  assert.deepEqual(await rows('SELECT date, text, mood, tags FROM metrics.journal ORDER BY date'), [
    ['2026-01-01', 'No properties', null, []],
    ['2026-01-02', 'Ran #b', 4, ['a', 'b']],
    ['2026-01-03', null, null, []],
    ['2026-01-04', vault['Daily/old/2026-01-04.md'], null, []],
  ]);
  assert.deepEqual(await rows('SELECT day(date)::INT, metric, value FROM metrics.daily ORDER BY ALL'), [
    [2, 'mood', 4],
    [2, 'run', 5],
    [3, 'run', 1],
    [4, 'water_l', 2],
  ]);
  assert.deepEqual(first.skipped, [
    { reason: 'a note whose name does not follow YYYY-MM-DD', rows: 1 },
    { reason: 'properties that are not valid YAML', rows: 1 },
  ]);

  delete vault['Daily/2026-01-01.md'];
  vault['Daily/2026-01-02.md'] = 'mood:: 2';
  const { notes } = (await sync(vault, { after: first })).tables;
  assert.deepEqual([notes.length, notes[0].metrics, notes[0].numbers], [3, ['mood'], ['2']]);
});

test("names follow the vault's format, whichever plugin or setting gives it", async () => {
  for (const [format, path] of [
    ['YYYY/MMMM/YYYY-MMM-DD', '2023/March/2023-Mar-04'],
    ['YYYY/MM/DD dddd', '2023/03/04 Samstag'],
    ['D. MMMM YYYY', '4. Ma\u0308rz 2023'],
    ['dddd, MMMM Do YYYY', 'Saturday, March 4th 2023'],
    ['gggg/[W]ww/DD.MM.YY', '2023/W09/04.03.23'],
    ['MM-DD-YYYY [(Day)]', '03-04-2023 (Day)'],
  ]) {
    assert.deepEqual(await datesOf({ ...daily({ format }), [`${path}.md`]: '' }), ['2023-03-04'], format);
  }
  const vault = {
    '.mine/daily-notes.json': '{"format":"DD-MM-YYYY"}',
    '.mine/plugins/periodic-notes/data.json': '{"daily":{"enabled":true,"format":"MM-DD-YYYY"}}',
    '03-04-2023.md': '',
    '30-02-2023.md': '',
  };
  assert.deepEqual(await datesOf(vault), ['2023-04-03']);
  vault['.mine/community-plugins.json'] = '["periodic-notes"]';
  assert.deepEqual(await datesOf(vault), ['2023-03-04']);
  assert.deepEqual(await datesOf(vault, { settings: { format: 'DD-MM-YYYY' } }), ['2023-04-03']);
});

test('what would pass for deleted notes stops the sync instead', async () => {
  const note = { '2026-01-01.md': 'a' };
  for (const [vault, cause] of [
    [{}, /no note named like YYYY-MM-DD.md/],
    [{ ...note, ...daily({ folder: 'Gone' }) }, /folder Gone/],
    [{ ...note, ...daily({ format: 'YYYY-[W]ww' }) }, /does not give a year, a month and a day/],
    [{ ...note, '.obsidian/daily-notes.json': '{' }, /not valid JSON/],
    [{ ...note, '.2026-01-02.md.icloud': '' }, /2026-01-02.md is in iCloud/],
    [{ ...note, '2026-01-02.md': Buffer.alloc(64) }, /2026-01-02.md is not text/],
  ]) {
    await assert.rejects(sync(vault), cause);
  }
});

test('an imported note is dated by its name, which is asked about if it shows no order', async () => {
  const load = (name, options) => runFilePipe(obsidianFiles, { name, bytes: 'a' }, { options });
  for (const name of [
    '2023-03-14.md',
    '20230314 Trip.MD',
    '14.03.2023.md',
    '3-14-2023.md',
    'March 14th, 2023.md',
  ]) {
    const { recognised, tables } = await load(name);
    assert.deepEqual([recognised, tables.notes[0].date], ['yes', '2023-03-14'], name);
  }
  await assert.rejects(load('03-04-2023.md'), { option: 'dateOrder' });
  assert.equal((await load('03-04-2023.md', { dateOrder: 'dmy' })).tables.notes[0].date, '2023-04-03');
  await assert.rejects(load('2023-02-30.md'), /gives no day/);
  const kind = (name) => obsidianFiles.recognises({ name, head: Buffer.from('date,steps') });
  assert.deepEqual(['Ideas.md', '2023-03-14.csv'].map(kind), ['companion', 'no']);
  for (const [folder, name] of [
    ['.obsidian', 'app.json'],
    ['.trash', '2023-03-14.md'],
  ]) {
    const sample = { name, folders: ['Vault', folder], head: Buffer.from('{}') };
    assert.equal(obsidianFiles.recognises(sample), 'companion');
  }
});
