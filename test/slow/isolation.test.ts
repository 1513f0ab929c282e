import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { serviceNames } from '../../lib/contracts/index.ts';
import { pidsOf, processesOf } from '../stack/processes.ts';
import { createDevice, shenasctl, startStack } from '../support/stack.ts';

const execute = promisify(execFile);

test("two homes run side by side, and the person's own pm2 is untouched", async (t) => {
  const PM2_HOME = mkdtempSync(join(tmpdir(), 'own-pm2-'));
  const offline = {
    PM2_DISABLE_VERSION_CHECK: 'true',
    PM2_DISCRETE_MODE: 'true',
    PM2_NO_INTERACTION: 'true',
  };
  const pm2Program = join(import.meta.dirname, '..', '..', 'node_modules', 'pm2', 'bin', 'pm2');
  const ownPm2 = (...args) =>
    execute(process.execPath, [pm2Program, ...args], { env: { ...process.env, ...offline, PM2_HOME } });
  const ownApps = async () =>
    JSON.parse((await ownPm2('jlist')).stdout).map(({ name, pid }) => ({ name, pid }));
  t.after(async () => {
    await ownPm2('kill');
    rmSync(PM2_HOME, { recursive: true });
  });
  writeFileSync(join(PM2_HOME, 'app.js'), 'setInterval(() => {}, 1000);');
  await ownPm2('start', join(PM2_HOME, 'app.js'), '--name', 'gateway');
  const before = await ownApps();

  const first = await startStack(t, { env: { PM2_HOME } });
  const second = await startStack(t, {
    env: { PM2_HOME },
    folder: `a name too long for a socket ${'x'.repeat(100)}`,
  });
  await first.succeed('journal', 'add', 'Only here');
  assert.deepEqual(await first.query('SELECT text FROM metrics.journal'), [{ text: 'Only here' }]);
  assert.deepEqual(await ownApps(), before);

  await first.succeed('down');
  assert.deepEqual(processesOf(first), []);
  assert.deepEqual(await second.query('SELECT text FROM metrics.journal'), []);
  await second.succeed('down');
  assert.deepEqual(processesOf(second), []);
  assert.deepEqual(await ownApps(), before);
});

test('a stack recovers from a killed bus, a killed service and a killed pm2', async (t) => {
  const stack = await startStack(t);
  const before = await pidsOf(stack);
  for (const name of ['nats', 'store']) {
    process.kill(before[name], 'SIGKILL');
    await stack.succeed('up');
    assert.notEqual((await pidsOf(stack))[name], before[name]);
    await stack.succeed('journal', 'add', name);
  }
  assert.equal((await pidsOf(stack)).gateway, before.gateway);

  process.kill(Number(readFileSync(join(stack.home, 'run', 'pm2', 'pm2.pid'), 'utf8')), 'SIGKILL');
  await stack.succeed('up', '--port', '0');
  assert.equal(processesOf(stack).length, serviceNames.length + 2);
  assert.equal((await stack.query('SELECT id FROM metrics.journal')).length, 2);
});

const cannotTrace = spawnSync('strace', ['-o', '/dev/null', 'true']).status !== 0 && 'needs strace';

test('a start and an import name no address beyond loopback', { skip: cannotTrace }, async (t) => {
  const device = createDevice(t);
  const [statement, trace] = [join(device.scratch, 'statement.csv'), join(device.scratch, 'trace')];
  writeFileSync(statement, 'Date,Description,Amount\n2026-01-15,Bakery,-3.50\n');
  const script = '"$0" "$1" up --port 0 && "$0" "$1" import "$2"; code=$?; "$0" "$1" down; exit $code';
  const flags = ['-f', '--seccomp-bpf', '-o', trace, '-e', 'trace=bind,connect,sendto,sendmsg,sendmmsg'];
  await execute('strace', [...flags, 'sh', '-c', script, process.execPath, shenasctl, statement], {
    env: { ...process.env, SHENAS_HOME: device.home },
  });
  const calls = readFileSync(trace, 'utf8');
  const addresses = [...calls.matchAll(/(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"/g)].map(
    ([, found]) => found,
  );
  assert.ok(addresses.includes('127.0.0.1'));
  // nats-server's runtime binds the IPv6 spellings of loopback to learn whether they exist.
  assert.deepEqual(
    addresses.filter((address) => !['127.0.0.1', '::1', '::ffff:127.0.0.1'].includes(address)),
    [],
  );
  assert.doesNotMatch(calls, /htons\(53\)/, 'a name was looked up');
});
