import assert from 'node:assert/strict';
import { linkSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { createDeviceKey } from '../../../lib/device-key.ts';
import { homeAt, readSecret } from '../../../lib/home.ts';
import { openEventLog } from '../../../services/event-log/event-log.ts';
import { createDiskStorage } from '../../../services/event-log/log-files.ts';
import { ownLogOf } from '../../../services/event-log/own-log.ts';
import { createDevice, onBus } from '../../../test/support/stack.ts';
import { timed } from '../measure.ts';
import { printRatio, printTimes } from '../report.ts';
import { numbersOf } from '../stack.ts';

const table = 'raw.counter_values';
const shape = { key: ['id'], columns: { id: 'integer' } };
const keys = 100;
const eventsInWrite = 100;

/** Signed events of one row each, appended while the stack is down: through the store it would take hours. */
async function appendEvents(root, folder, count) {
  const home = homeAt(root);
  const log = openEventLog({
    storage: createDiskStorage(home.eventLog),
    key: createDeviceKey(Buffer.from(readSecret(home, 'device-seed'), 'hex')),
    ownLog: ownLogOf(home),
    nowMs: Date.now,
  });
  const connection = await (await DuckDBInstance.create()).connect();
  const payload = (id) => join(folder, `${id % keys}.parquet`);
  for (let id = 0; id < keys; id++)
    await connection.run(`COPY (SELECT ${id}::BIGINT AS id, false AS _deleted) TO '${payload(id)}'`);
  connection.closeSync();
  for (let done = 0; done < count; done += eventsInWrite) {
    const change = { table, shape, rows: 1, run: crypto.randomUUID(), seen: log.status().cursors };
    const drafts = Array.from({ length: eventsInWrite }, (_, index) => {
      const stagedFile = join(home.staging, `${index}.parquet`);
      linkSync(payload(done + index), stagedFile);
      return { change, stagedFile };
    });
    log.append(drafts);
  }
}

async function timeStart(device, check) {
  const timing = await timed(() => device.succeed('up', '--port', '0'));
  await check?.();
  await device.succeed('down');
  return timing;
}

export const start = {
  title: '`up` with a long log, beside an empty home',
  async run({ folder, runs, sized }) {
    const count = sized(100_000);
    const [empty, full] = [createDevice(), createDevice()];
    for (const device of [empty, full]) await timeStart(device);
    await appendEvents(full.home, folder, count);
    async function check() {
      const { events } = await onBus(full.home, (bus) => bus.call('event-log.status', {}));
      assert.ok(events >= count, `The log has ${events} events.`);
      assert.deepEqual(await numbersOf(full, `SELECT count() FROM ${table}`), [keys]);
    }
    printTimes(`applying ${count.toLocaleString('en')} events, once`, [await timeStart(full, check)]);
    const [short, long] = [[], []];
    for (let run = 0; run < runs; run++) {
      short.push(await timeStart(empty));
      long.push(await timeStart(full, check));
    }
    for (const device of [empty, full]) await device.stop();
    printTimes('an empty home', short);
    printTimes('with those events', long);
    printRatio('times the time', long, short, { atMost: 1.5 });
  },
};
