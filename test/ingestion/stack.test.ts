import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { connectBus } from '../../lib/bus.ts';
import { homeAt } from '../../lib/home.ts';
import { installPlugin } from '../support/plugins.ts';
import { readRows, startStack } from '../support/stack.ts';
import { folderWith, zipOf } from './fixtures.ts';

let stack, home, bus;
before(async () => {
  stack = await startStack();
  home = homeAt(stack.home);
  bus = await connectBus(home);
});
after(async () => {
  await bus?.close();
  await stack?.stop();
});

const statement = (payee) =>
  `Date,Description,Amount\n2025-04-14,${payee},-2.90\n2025-04-15,${payee},-4.10\n`;
const cutHealthExport = `<?xml version="1.0"?>\n<HealthData locale="en_US">\n <Record type="HKQuantityTypeIdentifierStepCount" sourceName="Phone" unit="count" startDate="2025-02-03 08:00:00 +0000" endDate="2025-02-03 08:10:00 +0000" value="100"/>\n <Record type="HKQuant`;
const route = '<?xml version="1.0"?>\n<gpx version="1.1" creator="Apple Health Export"></gpx>';
const unknown = Buffer.from([0, 1, 2, 3, 255, 254, 0, 9]);

const eventCount = async () => (await bus.call('event-log.status', {})).events;
const installedPipes = async () =>
  (await bus.call('plugin-manager.list', { kind: 'pipe' })).map(({ name }) => name);

const query = (sql) => readRows(bus, sql);

async function importInputs(inputs, options = {}) {
  const { id } = await bus.call('ingestion.startImport', { inputs, options });
  for (;;) {
    const run = await bus.call('ingestion.getImport', { id });
    if (run.state === 'done') return run;
    await setTimeout(20);
  }
}

function importFiles(t, files, options) {
  const folder = folderWith(t, files);
  const names = new Set(Object.keys(files).map((path) => path.split('/')[0]));
  return importInputs(
    [...names].map((name) => ({ path: join(folder, name), name })),
    options,
  );
}

test('a truncated, empty or unknown file gets an error that names it, and changes nothing', async (t) => {
  const files = {
    'cut.xml': cutHealthExport,
    'cut.zip': (await zipOf({ 'a.csv': statement('Cut') })).subarray(0, -10),
    'empty.csv': '',
    'unknown.bin': unknown,
    'route.gpx': route,
  };
  const folder = folderWith(t, files);
  mkdirSync(join(folder, 'hollow'));
  const names = [...Object.keys(files), 'hollow', 'missing.fit'];
  const events = await eventCount();
  const { code, stdout, stderr } = await stack.run('import', ...names.map((name) => join(folder, name)));
  assert.notEqual(code, 0);
  for (const name of names)
    assert.ok((stdout + stderr).includes(`${name}: `), `${name} in ${stdout}${stderr}`);
  assert.equal(await eventCount(), events);
  assert.deepEqual(await installedPipes(), []);
  assert.deepEqual(await bus.call('store.settings', {}), {});
});

test('a dry run counts overlapping files once, and leaves no trace', async (t) => {
  const folder = folderWith(t, {
    'a.csv': statement('Tried'),
    'b.csv': `${statement('Tried')}2025-04-16,Tried,-1.00\n`,
    'c.csv': 'Date,Description,Amount\n03/04/2025,Tea,-1.00\n05/04/2025,Bun,-2.00\n',
  });
  const traces = async () => [
    await eventCount(),
    await installedPipes(),
    await bus.call('store.settings', {}),
    await bus.call('ingestion.listImports', {}),
    readdirSync(home.state, { recursive: true }),
  ];
  const before = await traces();
  const printed = await stack.succeed('import', '--dry-run', '--date-order', 'dmy', folder);
  assert.match(printed, /b\.csv: 1 row added, 0 changed, 2 unchanged/);
  assert.match(printed, /Would import 3 files: 5 rows added, 0 changed, 2 unchanged/);
  assert.deepEqual(await traces(), before);
});

test('in a folder or zip the good files come in, and the rest are listed', async (t) => {
  const zip = await zipOf({ 'b.csv': statement('Zipped'), 'cut.xml': cutHealthExport, 'route.gpx': route });
  const files = { 'in/.DS_Store': 'x', 'in/a.csv': statement('Loose'), 'in/b.zip': zip, 'in/c.bin': unknown };
  const run = await importFiles(t, files, { currency: 'sek', account: 'Everyday' });
  assert.deepEqual(
    run.files.map(({ file, status }) => [file, status]),
    [
      ['in/.DS_Store', 'skipped'],
      ['in/a.csv', 'imported'],
      ['in/b.zip/b.csv', 'imported'],
      ['in/b.zip/cut.xml', 'failed'],
      ['in/b.zip/route.gpx', 'skipped'],
      ['in/c.bin', 'failed'],
    ],
  );
  assert.equal(run.error, null);
  assert.deepEqual(await installedPipes(), ['bank-csv']);
  assert.ok(run.notes.includes('Added the built-in pipe bank-csv.'));
  const { timezone } = await bus.call('store.settings', {});
  assert.ok(run.notes.some((note) => note.includes(`time zone ${timezone}`)));
  assert.deepEqual(
    await query(
      'SELECT count(*)::INT AS n, sum(amount)::DOUBLE AS total, currency FROM metrics.transactions GROUP BY ALL',
    ),
    [{ n: 4, total: -14, currency: 'SEK' }],
  );
  assert.deepEqual(readdirSync(join(home.staging, 'ingestion')), []);
  assert.ok(readFileSync(join(home.state, 'imports.ndjson'), 'utf8').includes(run.id));
});

test('importing again, also as an upload of another name, appends nothing', async (t) => {
  await importFiles(t, { 'first.csv': statement('Twice') });
  const events = await eventCount();
  const path = join(home.staging, randomUUID());
  writeFileSync(path, statement('Twice'));
  const { files } = await importInputs([{ path, name: 'second.csv', upload: true }]);
  assert.deepEqual(
    files.map(({ status, added, changed }) => [status, added, changed]),
    [['imported', 0, 0]],
  );
  assert.equal(await eventCount(), events);
  assert.equal(existsSync(path), false);
});

test('many files make one write, and its undo leaves what a later import supplied', async (t) => {
  const payees = async () =>
    (await query(`SELECT DISTINCT payee FROM metrics.transactions WHERE payee LIKE 'Shop%' ORDER BY 1`)).map(
      ({ payee }) => payee,
    );
  const files = Object.fromEntries(
    [...'abcdefgh'].map((name) => [`in/${name}.csv`, statement(`Shop ${name}`)]),
  );
  const events = await eventCount();
  const first = await importFiles(t, files);
  assert.deepEqual(
    first.files.map(({ added }) => added),
    Array(8).fill(2),
  );
  assert.ok((await eventCount()) - events < 8);
  const later = await importFiles(t, { 'b.csv': files['in/b.csv'] });
  assert.equal(later.files[0].unchanged, 2);

  await bus.call('plugin-manager.remove', { kind: 'pipe', name: 'bank-csv' });
  await assert.rejects(bus.call('ingestion.undoImport', { id: first.id }), /pipe add bank-csv/);
  await bus.call('plugin-manager.add', { kind: 'pipe', name: 'bank-csv' });
  await bus.call('store.rebuild', {});
  assert.match(
    await stack.succeed('imports', 'undo', first.id.slice(0, 8)),
    /14 rows removed, 0 restored, 2 kept/,
  );
  assert.deepEqual(await payees(), ['Shop b']);
  const { runs } = await bus.call('ingestion.listImports', { limit: 2 });
  assert.deepEqual(
    runs.map(({ id, undone, error }) => [id, undone, error]),
    [
      [later.id, false, null],
      [first.id, true, null],
    ],
  );
  await assert.rejects(bus.call('ingestion.undoImport', { id: first.id }), /already undone/);

  await importFiles(t, files);
  assert.equal((await payees()).length, 8);
  assert.match(await stack.succeed('imports', 'undo', later.id), /2 kept.*no row changed/s);
});

test('an error that an option would settle names the option', async (t) => {
  const files = { 'a.csv': 'Date,Description,Amount\n03/04/2025,Tea,-1.00\n05/04/2025,Bun,-2.00\n' };
  const asked = await importFiles(t, files);
  assert.equal(asked.files[0].option, 'dateOrder');
  await assert.rejects(bus.call('ingestion.undoImport', { id: asked.id }), /nothing to undo/);
  assert.equal((await importFiles(t, files, { dateOrder: 'dmy' })).files[0].status, 'imported');
});

test('--pipe decides who reads a file, and bad requests are refused at once', async (t) => {
  const files = { 'a.csv': statement('Forced') };
  const [outcome] = (await importFiles(t, files, { pipe: 'fit' })).files;
  assert.deepEqual([outcome.status, outcome.pipe], ['failed', 'fit']);
  await assert.rejects(importFiles(t, files, { pipe: 'nope' }), {
    kind: 'invalid',
    message: /bank-csv.*fit/,
  });
  await assert.rejects(importFiles(t, files, { timezone: 'Mars/Base' }), {
    kind: 'invalid',
    message: /IANA/,
  });
  await assert.rejects(bus.call('ingestion.getImport', { id: randomUUID() }), { kind: 'not-found' });
  const path = join(folderWith(t, files), 'a.csv');
  await assert.rejects(importInputs([{ path, name: 'a.csv', upload: true }]), { kind: 'invalid' });
  assert.ok(existsSync(path), 'a file outside staging is never removed');
});

test("a stopped pipe's file fails with its cure and mends nothing, and other files come in", async (t) => {
  await bus.call('plugin-manager.add', { kind: 'pipe', name: 'apple-health' });
  await installPlugin(stack, { name: 'own-format' });
  const names = ['apple-health', 'own-format'];
  for (const name of names) appendFileSync(join(home.plugins, 'pipe', name, 'index.js'), ' ');
  const whole = cutHealthExport.replace(/<Record [^>]*$/, '</HealthData>');
  const run = await importFiles(t, { 'a.xml': whole, 'b.bin': unknown, 'c.csv': statement('Beside') });
  assert.deepEqual(
    run.files.map(({ status }) => status),
    ['failed', 'failed', 'imported'],
  );
  for (const [index, name] of names.entries()) {
    const message = new RegExp(`${name} is stopped. index.js has changed.*pipe add ${name}`);
    assert.match(run.files[index].error, message);
    await assert.rejects(importFiles(t, { 'a.xml': whole }, { pipe: name }), { message });
  }
  assert.equal((await bus.call('plugin-manager.stopped', { kind: 'pipe' })).length, 2);
  await bus.call('plugin-manager.remove', { kind: 'pipe', name: 'own-format' });
  await bus.call('plugin-manager.add', { kind: 'pipe', name: 'apple-health' });
  assert.equal((await importFiles(t, { 'a.xml': whole })).files[0].status, 'imported');
});

test('a journal entry is added, edited field by field, and deleted', async () => {
  const entries = () =>
    query('SELECT id, date, text, mood, tags, source, source_device FROM metrics.journal');
  const text = `It's "late" <b>\n=1+1`;
  const { id } = await bus.call('ingestion.addJournalEntry', { date: '2025-05-01', text });
  await Promise.all([
    bus.call('ingestion.editJournalEntry', { id, mood: 4 }),
    bus.call('ingestion.editJournalEntry', { id, tags: ['a', 'b'] }),
  ]);
  const emptied = bus.call('ingestion.editJournalEntry', { id, text: null, mood: null });
  await assert.rejects(emptied, { kind: 'invalid' });
  await assert.rejects(bus.call('ingestion.addJournalEntry', { text: ' ' }), { kind: 'invalid' });
  await assert.rejects(bus.call('ingestion.addJournalEntry', { text: 'a\ud83d' }), /cut in half/);
  const { device } = await bus.call('event-log.status', {});
  assert.deepEqual(await entries(), [
    { id, date: '2025-05-01', text, mood: 4, tags: ['a', 'b'], source: 'manual', source_device: device },
  ]);

  await bus.call('ingestion.deleteJournalEntry', { id });
  assert.deepEqual(await entries(), []);
  await assert.rejects(bus.call('ingestion.deleteJournalEntry', { id }), { kind: 'not-found' });
  await assert.rejects(bus.call('ingestion.editJournalEntry', { id, mood: 1 }), { kind: 'not-found' });
});

test('a write that is sent again with its id is not made again, nor after a change or a deletion', async () => {
  const entry = { text: 'From the train', via: 'Phone', once: crypto.randomUUID() };
  const entries = () => query('SELECT text, via FROM metrics.journal');
  const [{ id }] = await Promise.all([1, 2].map(() => bus.call('ingestion.addJournalEntry', entry)));
  await bus.call('ingestion.editJournalEntry', { id, text: 'From the tram' });
  await bus.call('ingestion.addJournalEntry', entry);
  assert.deepEqual(await entries(), [{ text: 'From the tram', via: 'Phone' }]);
  await bus.call('ingestion.deleteJournalEntry', { id });
  await bus.call('ingestion.addJournalEntry', entry);
  assert.deepEqual(await entries(), []);

  const mood = { date: '2025-05-02', metric: 'mood', value: 2, once: crypto.randomUUID() };
  await bus.call('ingestion.setDaily', mood);
  await bus.call('ingestion.deleteDaily', { date: mood.date, metric: mood.metric });
  await bus.call('ingestion.setDaily', mood);
  assert.deepEqual(await query(`FROM metrics.daily WHERE metric = 'mood'`), []);
});

test('a daily number is set, changed and deleted', async () => {
  const key = { date: '2025-05-01', metric: 'weight_kg' };
  const values = () => query(`SELECT value FROM metrics.daily WHERE metric = 'weight_kg'`);
  await bus.call('ingestion.setDaily', { ...key, value: 70 });
  await bus.call('ingestion.setDaily', { ...key, value: 70.5 });
  assert.deepEqual(await values(), [{ value: 70.5 }]);
  await bus.call('ingestion.deleteDaily', key);
  assert.deepEqual(await values(), []);
  await assert.rejects(bus.call('ingestion.deleteDaily', key), { kind: 'not-found' });
});

test('a corrected category outlasts a later statement, and a rule serves the rest', async (t) => {
  const options = { account: 'Tram card', currency: 'EUR' };
  const categories = () =>
    query(
      `SELECT id, category, corrected FROM metrics.transactions WHERE account = 'Tram card' ORDER BY date`,
    );
  await importFiles(t, { 'a.csv': statement('Tram') }, options);
  const [{ id }] = await categories();
  assert.match(
    await stack.succeed('correct', 'transaction', id, '--category', 'Work'),
    /Tram +category +Work/,
  );
  await bus.call('ingestion.setCategoryRule', { text: 'tram', category: 'Travel' });
  await importFiles(t, { 'b.csv': `${statement('Tram')}2025-04-16,Tram,-1.00\n` }, options);
  assert.deepEqual(
    (await categories()).map(({ category, corrected }) => `${category} ${corrected}`),
    ['Work true', 'Travel false', 'Travel false'],
  );
  const order = await bus.call('ingestion.setSourceOrder', { sources: ['qif', 'bank-csv'] });
  assert.deepEqual([order.chosen, order.finance[0]], [['qif', 'bank-csv'], 'bank-csv']);
});

test('the time zone can be changed, to a real one only', async () => {
  await stack.succeed('timezone', 'Pacific/Kiritimati');
  assert.match((await stack.run('timezone', 'Mars/Olympus')).stderr, /not a time zone/);
  assert.equal(await stack.succeed('timezone'), 'Pacific/Kiritimati\n');
});
