import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { createDevice } from '../support/stack.ts';
import { processesOf } from './processes.ts';

test('a port in use is named, and nothing stays running', async (t) => {
  const device = createDevice(t);
  const occupant = createServer().listen(0, '127.0.0.1');
  t.after(() => occupant.close());
  await once(occupant, 'listening');
  const { port } = occupant.address();
  const { code, stderr } = await device.run('up', '--port', String(port));
  assert.equal(code, 1);
  assert.match(stderr, new RegExp(`^shenasctl: gateway could not start: .*${port}.* in use.*--port.*\n$`));
  assert.deepEqual(processesOf(device), []);
});

test('a service that cannot start is named, and nothing stays running', async (t) => {
  const device = createDevice(t);
  mkdirSync(join(device.home, 'secrets'), { recursive: true });
  writeFileSync(join(device.home, 'secrets', 'device-seed.json'), 'damaged');
  const { code, stderr } = await device.run('up', '--port', '0');
  assert.equal(code, 1);
  assert.match(stderr, /^shenasctl: event-log could not start: .*shenasctl logs event-log/);
  assert.doesNotMatch(stderr, /silently/);
  assert.deepEqual(processesOf(device), []);
});

test('a nats-server setting that is no program is refused', async (t) => {
  const device = createDevice(t, { env: { SHENAS_NATS_SERVER: import.meta.dirname } });
  const { code, stderr } = await device.run('up', '--port', '0');
  assert.equal(code, 1);
  assert.match(stderr, /SHENAS_NATS_SERVER .* not a program/);
});

test('with no stack, a command fails in one line that says what to do, and makes no home', async (t) => {
  const device = createDevice(t);
  const refusals = [
    [['status'], /not running.*shenasctl up/],
    [['query', 'SELECT 1'], /not running.*shenasctl up/],
    [['log', 'verify'], /holds no log/],
    [['up', '--port', '70000'], /1 to 65535/],
    [['mood', 'set', '3,5'], /point for decimals/],
    [['import', ''], /path is empty/],
    [['call', 'store.nothing'], /no action store\.nothing.*store\.rebuild/],
    [['call', 'store.settings', '{'], /not JSON/],
    [['logs', 'nothing'], /no service nothing.*gateway/],
  ];
  for (const [args, message] of refusals) {
    const { code, stdout, stderr } = await device.run(...args);
    assert.deepEqual({ code, stdout }, { code: 1, stdout: '' });
    assert.match(stderr, /^shenasctl: .*\n$/);
    assert.match(stderr, message);
  }
  assert.equal(existsSync(device.home), false);
});
