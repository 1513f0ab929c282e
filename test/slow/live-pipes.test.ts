import assert from 'node:assert/strict';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import { connectBus } from '../../lib/bus.ts';
import { homeAt } from '../../lib/home.ts';
import { folderWith } from '../ingestion/fixtures.ts';
import { listingOf, pidsOf } from '../stack/processes.ts';
import { serveGarmin } from '../support/garmin-stand-in.ts';
import { launch, startStack } from '../support/stack.ts';
import { daysAgo, faults, serveDuolingo, serveLunchMoney } from '../support/stand-ins.ts';

/** The log's payloads and the database are compressed, so their bytes would show no secret. */
async function unpackedRows(home, files) {
  const instance = await DuckDBInstance.create(join(home, 'shenas.duckdb'), { access_mode: 'READ_ONLY' });
  const connection = await instance.connect();
  const read = async (sql) => (await connection.runAndReadAll(sql)).getRowsJson();
  async function dump(tables) {
    const rows = [];
    for (const table of tables) rows.push(await read(`FROM ${table}`));
    return JSON.stringify(rows);
  }
  const tables = await read(`SELECT format('"{}"."{}"', schema_name, table_name) FROM duckdb_tables()`);
  const payloads = files.filter((file) => file.endsWith('.parquet')).map((file) => `'${file}'`);
  const unpacked = { 'the database': await dump(tables.flat()), 'the log': await dump(payloads) };
  connection.closeSync();
  instance.closeSync();
  return unpacked;
}

test('live pipes against stand-in servers', async (t) => {
  const stack = await startStack();
  const bus = await connectBus(homeAt(stack.home));
  let closing;
  const closeBus = () => (closing ??= bus.close());
  t.after(() => closeBus().then(stack.stop));
  const [lunchmoney, duolingo] = [await serveLunchMoney(t), await serveDuolingo(t)];
  const garmin = await serveGarmin(t, { needsCode: true });
  garmin.days[daysAgo(9)] = { totalSteps: 77 };
  const services = { lunchmoney, duolingo, garmin };
  const names = [...Object.keys(services), 'obsidian'];
  const vault = folderWith(t, { '2026-01-01.md': 'mood:: 4', '2026-01-02.md': 'mood:: 2' });
  const sync = (name) => bus.call('ingestion.syncPipe', { name });
  const events = async () => (await bus.call('event-log.status', {})).events;
  const lines = async (sql) => (await stack.query(sql)).map((row) => Object.values(row).join('|'));
  const spending = () =>
    lines(
      'SELECT id, amount::DOUBLE AS amount, currency, category, account FROM metrics.transactions ORDER BY id',
    );
  const xp = () =>
    lines(`SELECT date::VARCHAR AS day, value FROM metrics.daily WHERE metric = 'xp' ORDER BY date`);
  const daily = (source) =>
    lines(
      `SELECT date::VARCHAR AS day, metric, value FROM metrics.daily WHERE source = '${source}' ORDER BY ALL`,
    );
  const workouts = () => lines('SELECT date::VARCHAR AS day FROM metrics.workouts ORDER BY date');
  const clearFaults = () => (lunchmoney.fault = duolingo.fault = garmin.fault = null);

  /** What others on the machine could see: the processes while a request is open, and what commands print. */
  const [listings, outputs] = [[], []];
  const pids = Object.values(await pidsOf(stack));
  async function command(args, input) {
    const { child, finished } = launch(stack.home, args, {}, input);
    const service = services[args[2]] ?? {};
    service.fault = () => {
      service.fault = null;
      listings.push(listingOf([...pids, child.pid]));
    };
    const { code, stdout, stderr } = await finished;
    // Or a scheduled sync would take the list after a command that made no request has gone.
    service.fault = null;
    outputs.push(stdout, stderr);
    return { code, stderr };
  }

  await t.test('each is set up by `pipe auth`, Garmin with a code', async () => {
    await Promise.all(names.map((name) => stack.succeed('pipe', 'add', name)));
    const auth = (name, values) => command(['pipe', 'auth', name], JSON.stringify(values));
    const { email, password, url } = garmin;
    const [asked, ...others] = await Promise.all([
      auth('garmin', { email, password, url, since: daysAgo(9) }),
      auth('lunchmoney', { token: lunchmoney.token, url: lunchmoney.url }),
      auth('duolingo', { token: duolingo.token, url: duolingo.url }),
      command(['pipe', 'settings', 'obsidian', `vault=${vault}`]),
    ]);
    assert.match(asked.stderr, /Security code.*code=/);
    others.push(await command(['pipe', 'auth', 'garmin'], garmin.code));
    for (const { code, stderr } of others) assert.equal(code, 0, stderr);
  });

  await t.test('a server that dies mid-page loses and doubles nothing', async () => {
    lunchmoney.fault = ({ searchParams }) => searchParams.get('offset') > 0 && faults.dies;
    duolingo.fault = ({ searchParams }) => searchParams.get('startDate') > daysAgo(700) && faults.dies;
    garmin.fault = ({ searchParams }) => searchParams.get('calendarDate') === daysAgo(8) && faults.dies;
    await Promise.all(Object.keys(services).map((name) => assert.rejects(sync(name), /did not answer/)));
    clearFaults();
    await Promise.all(names.map(sync));
    const [entries, days] = await Promise.all([spending(), xp()]);
    assert.deepEqual(entries, [
      '1|-0.1|EUR||Wallet',
      '2|-1234567.1234|EUR||',
      '3|19.99|EUR|Travel|Wallet',
      '4|-2.9|EUR|Travel|Checking',
      '5|-2.9|EUR|Travel|Checking',
    ]);
    assert.deepEqual(days, [`${daysAgo(790)}|10`, `${daysAgo(3)}|0`, `${daysAgo(2)}|30`]);
    assert.deepEqual(await daily('garmin'), [
      `${daysAgo(9)}|steps|77`,
      ...['asleep_min|420', 'hrv_ms|44', 'resting_hr|51', 'spo2_pct|95', 'steps|9000', 'weight_kg|70.25'].map(
        (line) => `${daysAgo(2)}|${line}`,
      ),
      `${daysAgo(1)}|steps|400`,
    ]);
    assert.deepEqual(await workouts(), [900, 3, 2].map(daysAgo));
    assert.deepEqual(await daily('obsidian'), ['2026-01-01|mood|4', '2026-01-02|mood|2']);
  });

  await t.test('a second sync, an expired token and throttling append nothing', async () => {
    const before = await events();
    await Promise.all(
      Object.entries({ lunchmoney, duolingo }).map(async ([name, service]) => {
        await sync(name);
        const { token } = service;
        service.token = 'another';
        await assert.rejects(sync(name), new RegExp(`401.*pipe auth ${name}`));
        service.token = token;
      }),
    );
    lunchmoney.fault = ({ searchParams }) => searchParams.get('offset') > 0 && faults.longPause;
    await assert.rejects(sync('lunchmoney'), /pause of 900 s/);
    duolingo.fault = () => faults.botCheck;
    await assert.rejects(sync('duolingo'), /throttling/);
    clearFaults();
    assert.equal(await events(), before);
  });

  await t.test('Garmin keeps a refreshed token through a failed sync, and appends nothing', async () => {
    const before = await events();
    garmin.token = 'expired';
    garmin.fault = ({ searchParams }) => searchParams.get('start') > 0 && faults.longPause;
    await assert.rejects(sync('garmin'), /pause of 900 s/);
    clearFaults();
    await sync('garmin');
    const tokens = garmin.issue();
    await assert.rejects(sync('garmin'), /expired.*pipe auth garmin/);
    assert.equal((await command(['pipe', 'auth', 'garmin'], JSON.stringify(tokens, null, 2))).code, 0);
    assert.equal(garmin.requests.filter(({ pathname }) => pathname.endsWith('/login')).length, 1);
    assert.equal(await events(), before);
  });

  await t.test('a vault that is unchanged, gone or unreadable halfway appends nothing', async () => {
    const before = await events();
    await sync('obsidian');
    renameSync(vault, `${vault}-away`);
    await assert.rejects(sync('obsidian'), /is gone/).finally(() => renameSync(`${vault}-away`, vault));
    writeFileSync(join(vault, '2026-01-02.md'), Buffer.alloc(64));
    await assert.rejects(sync('obsidian'), /2026-01-02.md is not text/);
    assert.equal(await events(), before);
  });

  await t.test('edits and deletions arrive, however old', async () => {
    lunchmoney.transactions = [{ ...lunchmoney.transactions[4], amount: '0.3000', category_id: 1 }];
    await sync('lunchmoney');
    assert.deepEqual(await spending(), ['1|-0.3|EUR|Travel|Wallet']);
    garmin.activities.pop();
    rmSync(join(vault, '2026-01-02.md'));
    writeFileSync(join(vault, '2026-01-01.md'), 'pages:: 12');
    await Promise.all(['garmin', 'obsidian'].map(sync));
    assert.deepEqual(await workouts(), [3, 2].map(daysAgo));
    assert.deepEqual(await daily('obsidian'), ['2026-01-01|pages|12']);
  });

  await t.test('no credential is in a process list, an output, a table or another file', async () => {
    for (const name of Object.keys(services)) assert.equal((await command(['pipe', 'sync', name])).code, 0);
    assert.equal((await command(['pipe', 'status', '--json'])).code, 0);
    assert.ok(listings.length > 3);
    const showsAll = (text) =>
      ['--permission', 'shenasctl', 'SHENAS_HOME='].every((part) => text.includes(part));
    assert.ok(listings.every(showsAll), 'each list has the sandbox, the command and their environment');
    await closeBus();
    await stack.succeed('down');

    const files = readdirSync(stack.home, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
    const contents = files.map((file) => [relative(stack.home, file), readFileSync(file)]);
    const unpacked = await unpackedRows(stack.home, files);
    for (const text of Object.values(unpacked)) assert.match(text, /Metro/);
    const places = [
      ...contents,
      ...Object.entries(unpacked),
      ['a process list', listings.join()],
      ['an output', outputs.join()],
    ];
    for (const [name, { token, refreshToken, secrets = [token] }] of Object.entries(services)) {
      for (const secret of secrets) {
        const holders = places.filter(([, content]) => content.includes(secret)).map(([place]) => place);
        const isKept = [token, refreshToken].includes(secret);
        assert.deepEqual(holders, isKept ? [`secrets/pipes/${name}.json`] : [], secret);
      }
    }
  });
});
