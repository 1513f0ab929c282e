import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createDevice } from '../support/stack.ts';

const rows = 5_000;

test('a full disk is named, loses nothing, and work goes on once there is room', async (t) => {
  const device = createDevice();
  mkdirSync(device.home);
  const isMounted = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=48m', 'tmpfs', device.home]).status === 0;
  t.after(async () => {
    if (isMounted) await device.succeed('down').finally(() => spawnSync('umount', ['-l', device.home]));
    await device.stop();
  });
  if (!isMounted) return t.skip('this account may not mount a tmpfs');

  const ballast = join(device.home, 'ballast');
  function leaveFree(bytes) {
    rmSync(ballast, { force: true });
    const { bavail, bsize } = statfsSync(device.home);
    writeFileSync(ballast, Buffer.alloc(bavail * bsize - bytes));
  }
  const statement = join(device.scratch, 'statement.csv');
  const lines = Array.from({ length: rows }, (_, index) => `2026-01-15,Shop ${index},-1.00\n`);
  writeFileSync(statement, `Date,Description,Amount\n${lines.join('')}`);
  const texts = async () =>
    (await device.query('SELECT text FROM metrics.journal ORDER BY text')).map(({ text }) => text);
  async function assertRefused(...args) {
    const { code, stderr } = await device.run(...args);
    assert.equal(code, 1, args.join(' '));
    assert.match(stderr, /^shenasctl: .*disk is full.*room.*\n$/, args.join(' '));
  }

  await device.succeed('up', '--port', '0');
  await device.succeed('journal', 'add', 'before');
  leaveFree(0);
  await assertRefused('journal', 'add', 'refused');
  await assertRefused('import', statement);
  await assertRefused('rebuild');
  assert.deepEqual(await texts(), ['before']);

  // With more and more room, the import fails at a later step each time.
  for (let free = 100_000; ; free *= 2) {
    leaveFree(free);
    const { code, stderr } = await device.run('import', statement);
    if (code === 0) break;
    assert.match(stderr, /disk is (nearly )?full/, `with ${free} bytes free`);
  }
  rmSync(ballast);
  await device.succeed('journal', 'add', 'between');

  leaveFree(0);
  await device.succeed('down');
  leaveFree(0);
  await assertRefused('up', '--port', '0');
  rmSync(ballast);
  await device.succeed('up', '--port', '0');
  await device.succeed('log', 'verify');
  assert.deepEqual(await texts(), ['before', 'between']);
  assert.deepEqual(await device.query('SELECT count() AS n FROM metrics.transactions'), [{ n: rows }]);
});
