import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { applyEvents } from '../../services/store/apply.ts';
import { openDatabase } from '../../services/store/database.ts';
import { openDevice } from '../support/device.ts';

const shape = { key: ['k'], columns: { k: 'text', v: 'integer' } };
const edit = fc.record({
  who: fc.nat(1),
  k: fc.constantFrom('a', 'b', 'c'),
  remove: fc.boolean(),
  at: fc.nat(3),
});

test('any order of delivery, with repeats, gives the rows of the latest writes', async (t) => {
  let now = 0;
  const devices = [
    await openDevice(t, { seed: 1, nowMs: () => now }),
    await openDevice(t, { seed: 2, nowMs: () => now }),
  ];
  const writes = [];
  for (const [v, { who, k, remove, at }] of fc.sample(edit, { seed: 7, numRuns: 20 }).entries()) {
    now = at;
    const { log, write } = devices[who];
    const { cursors } = log.status();
    await write({ table: 'raw.t', shape, mode: remove ? 'delete' : 'merge', from: { rows: [{ k, v }] } });
    for (const event of log.read(cursors)) if (event.header.rows > 0) writes.push({ event, k, v, remove });
  }
  assert.ok(writes.some(({ remove }) => remove));

  const delivery = fc.array(fc.array(fc.constantFrom(...writes), { minLength: 1, maxLength: 4 }), {
    minLength: 3,
    maxLength: 6,
  });
  const property = fc.asyncProperty(delivery, async (pages) => {
    const database = await openDatabase(
      ':memory:',
      devices.map(({ home }) => home.eventLog),
      1,
    );
    try {
      for (const page of pages)
        await applyEvents(
          database.writer,
          page.map(({ event }) => event),
        );
      const byAge = pages
        .flat()
        .sort(
          ({ event: { header: a } }, { event: { header: b } }) =>
            a.time - b.time || a.device.localeCompare(b.device),
        );
      const latest = [...new Map(byAge.map((write) => [write.k, write])).values()];
      const expected = latest
        .filter(({ remove }) => !remove)
        .map(({ k, v }) => [k, v])
        .sort();
      assert.deepEqual(
        (await database.writer.runAndReadAll('SELECT k, v::INTEGER FROM raw.t ORDER BY k')).getRows(),
        expected,
      );
    } finally {
      database.close();
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 20 });
});
