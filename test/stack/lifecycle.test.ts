import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { serviceNames } from '../../lib/contracts/index.ts';
import { connectBus } from '../../lib/bus.ts';
import { homeAt } from '../../lib/home.ts';
import { createDevice, eventually, launch, onBus } from '../support/stack.ts';
import { pidsOf, processesOf } from './processes.ts';

test('the life of a stack', async (t) => {
  const device = createDevice(t);
  const staleFile = join(device.home, 'staging', 'stale');
  mkdirSync(join(device.home, 'staging'), { recursive: true });
  writeFileSync(staleFile, '');
  const starts = await Promise.all([
    device.succeed('up', '--port', '0'),
    device.succeed('up', '--port', '0'),
  ]);
  const pids = await pidsOf(device);

  await t.test('two starts at once start each process once, and both end with the address', () => {
    assert.equal(starts.filter((output) => output.includes('already running')).length, 1);
    for (const output of starts) assert.match(output, /http:\/\/127\.0\.0\.1:\d+\/#code=\S+\n$/);
    assert.equal(new Set(Object.values(pids).filter(Boolean)).size, serviceNames.length + 1);
    assert.equal(processesOf(device).length, serviceNames.length + 2);
    assert.equal(existsSync(staleFile), false);
  });

  await t.test('the bus token is in a private file and in no command line', () => {
    const { secret } = JSON.parse(readFileSync(join(device.home, 'secrets', 'bus-token.json'), 'utf8'));
    assert.equal(statSync(join(device.home, 'run', 'nats.conf')).mode & 0o777, 0o600);
    assert.ok(processesOf(device).every((line) => !line.includes(secret)));
  });

  await t.test('call prints the answer, and one trace id follows it across services', async () => {
    const params = { metric: 'weight_kg', value: 70.5, date: '2026-01-02' };
    assert.deepEqual(
      JSON.parse(await device.succeed('call', 'ingestion.setDaily', JSON.stringify(params))),
      params,
    );
    const output = await device.succeed('logs', '--json');
    const lines = output
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const { trace } = lines.find(({ action }) => action === 'ingestion.setDaily');
    const services = new Set(lines.filter((line) => line.trace === trace).map(({ service }) => service));
    for (const service of ['ingestion', 'store', 'event-log']) assert.ok(services.has(service), service);
  });

  await t.test('a large answer arrives whole, and a reader may leave early', async () => {
    const sql = 'SELECT range AS n FROM range(300000) ORDER BY n';
    const lines = (await device.succeed('query', sql, '--format', 'csv')).trim().split(/\r?\n/);
    assert.deepEqual([lines.length, lines.at(-1)], [300_001, '299999']);
    const { child, finished } = launch(device.home, ['query', sql, '--format', 'csv']);
    child.stdout.once('data', () => child.stdout.destroy());
    const { code, stderr } = await finished;
    assert.deepEqual({ code, stderr }, { code: 0, stderr: '' });
  });

  await t.test('dev takes a service out, restarts it on save and gives it back', async () => {
    const source = join(device.scratch, 'watched.mjs');
    writeFileSync(source, '');
    const dev = launch(device.home, ['dev', 'transforms', '--inspect-port', '0'], {
      NODE_OPTIONS: `--import ${source}`,
    });
    const readyPids = () =>
      [...dev.output.stdout.matchAll(/"pid":(\d+).*"msg":"ready"/g)].map(([, pid]) => Number(pid));
    await eventually(() => readyPids().length === 1);
    assert.match(dev.output.stderr, /Debugger listening on ws:\/\/127\.0\.0\.1:/);
    writeFileSync(source, '// saved');
    await eventually(() => readyPids().length === 2);
    assert.match(await device.succeed('up'), /already running/);
    assert.deepEqual(await pidsOf(device), { ...pids, transforms: readyPids().at(-1) });
    dev.child.kill('SIGINT');
    const { code, stderr } = await dev.finished;
    assert.equal(code, 0, stderr);
    assert.match(stderr, /transforms is back under pm2/);
    assert.equal(processesOf(device).length, serviceNames.length + 2);
  });

  await t.test('the desktop app attaches, replaces its token, and leaves the stack running', async () => {
    const before = await pidsOf(device);
    for (const _ of [1, 2]) {
      const link = new URL((await launch(device.home, ['desktop'], {}, '\n').finished).stdout);
      const body = JSON.stringify({ code: link.hash.replace('#code=', '') });
      const headers = { 'content-type': 'application/json' };
      assert.ok((await fetch(new URL('/api/sign-in', link), { method: 'POST', headers, body })).ok);
    }
    const tokens = await onBus(device.home, (bus) => bus.call('gateway.listTokens', {}));
    assert.deepEqual(
      tokens.map(({ name }) => name),
      ['Desktop app'],
    );
    assert.deepEqual(await pidsOf(device), before);
  });

  await t.test(
    'any command restarts a stack of the first release, which kept no record of its build',
    async () => {
      const before = await pidsOf(device);
      rmSync(join(device.home, 'run', 'build.json'));
      const { code, stderr } = await device.run('pipe', 'status');
      assert.deepEqual([code, stderr], [0, 'shenas has changed since it was started, so it restarts.\n']);
      assert.notEqual((await pidsOf(device)).store, before.store);
      // By these, the processes of a killed pm2 are found.
      assert.equal(readdirSync(join(device.home, 'run', 'pm2', 'pids')).length, serviceNames.length + 1);
    },
  );

  await t.test('a call that a restart of NATS cuts off fails, and the next one is answered', () =>
    onBus(device.home, async (bus) => {
      const { nats } = await pidsOf(device);
      await bus.call('store.settings', {});
      const id = crypto.randomUUID();
      const sql = 'SELECT max(hash(range)) FROM range(1000000000000)';
      const endless = bus.call('store.openQuery', { id, sql, format: 'json' });
      process.kill(nats, 'SIGKILL');
      await assert.rejects(endless, { kind: 'unavailable', message: /is rejected/ });
      await bus.call('store.closeQuery', { id });
    }),
  );

  await t.test('down leaves no process, and a client can still leave the bus', async () => {
    const bus = await connectBus(homeAt(device.home));
    await device.succeed('down');
    await bus.close();
    assert.deepEqual(processesOf(device), []);
  });

  await t.test('rebuild works with the stack down and no database, and leaves it down', async () => {
    rmSync(join(device.home, 'shenas.duckdb'));
    assert.match(await device.succeed('rebuild'), /Rebuilt the database from [1-9]/);
    assert.deepEqual(processesOf(device), []);
  });
});
