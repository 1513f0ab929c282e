import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { openDevice } from '../support/device.ts';

// The folder stands for what people have stored. Never make it again: add a folder for a new format.
test('a log of format 1 opens whole, and can be written over', async (t) => {
  const device = await openDevice(t, { logs: join(import.meta.dirname, 'format-1'), nowMs: () => 0 });
  assert.equal((await device.log.verify()).events, 5);
  assert.deepEqual(
    await device.query('SELECT id, count, ratio, amount, done, day, epoch("at"), tags FROM raw.sample'),
    [['kept', '3', 0.5, '-4.5000000000', true, '2026-01-01', Date.UTC(2026, 0, 1, 7) / 1000, ['é']]],
  );
  assert.deepEqual(await device.query('FROM metrics.amounts'), [['sample', 'kept', '-4.5000000000']]);

  await device.write({ table: 'raw.sample', mode: 'merge', from: { rows: [{ id: 'kept', count: 4 }] } });
  assert.deepEqual(await device.query('SELECT count FROM raw.sample'), [['4']]);
});
