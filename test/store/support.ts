import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openDevice } from '../support/device.ts';
import { deliver, pair } from '../support/mesh.ts';

export const samples = { key: ['id'], columns: { id: 'text', day: 'text', steps: 'integer', note: 'text' } };

export const schema = {
  tables: {
    totals: {
      key: ['source', 'day'],
      columns: { source: 'text', day: 'text', steps: 'float', notes: 'text' },
    },
    journal: {
      key: ['source', 'id'],
      columns: { source: 'text', id: 'text', text: 'text', source_device: 'text' },
    },
  },
  views: [{ name: 'journal', sql: 'FROM canonical.journal' }],
};

export const totalling = {
  source: 'watch',
  into: 'totals',
  reads: ['watch_samples'],
  sql: "SELECT day, sum(steps) AS steps, string_agg(note, ' ' ORDER BY id) AS notes FROM raw.watch_samples GROUP BY day",
};

export const derive = (device, transform = totalling) => device.store.change((p) => p.derive(transform));
export const totals = async (device) => device.query('SELECT day, steps FROM canonical.totals ORDER BY day');
export const eventsOf = (device) => device.log.status().events;

export const put = (device, rows, more = {}) =>
  device.write({ table: 'raw.watch_samples', shape: samples, mode: 'merge', from: { rows }, ...more });

/** Members of one mesh, with the schema. One clock that ticks at every reading orders their writes. */
export async function openMesh(t, size, options = () => ({})) {
  let now = Date.UTC(2026, 0);
  const devices = [];
  for (let index = 0; index < size; index++) {
    devices.push(await openDevice(t, { seed: index + 1, nowMs: () => ++now, ...options(index) }));
  }
  const [first, ...others] = devices;
  await first.store.change((projection) => projection.define(schema));
  for (const other of others) pair(first, other);
  await settle(devices);
  return devices;
}

export async function pass(from, to) {
  deliver(from, to);
  return to.store.catchUp();
}

/** Exchanges, and runs the transform on the given devices, until nobody has anything to add. */
export async function settle(devices, deriving = []) {
  const state = () => JSON.stringify(devices.map(eventsOf));
  for (let round = 0; round < 8; round++) {
    const before = state();
    for (const to of devices) {
      for (const from of devices) if (from !== to) deliver(from, to);
      await to.store.catchUp();
      if (deriving.includes(to)) await derive(to);
    }
    if (state() === before) return;
  }
  throw new Error('The devices keep appending.');
}

/** Appends an event that no store would write. */
export function forge(device, change, bytes) {
  const stagedFile = join(device.home.staging, randomUUID());
  writeFileSync(stagedFile, bytes);
  device.log.append([{ change: { run: 'forged', rows: 1, seen: {}, ...change }, stagedFile }]);
}

export const enter = (device, id, text, mode = 'merge') =>
  device.write({
    table: 'canonical.journal',
    mode,
    from: { rows: [{ source: 'manual', id, text, source_device: device.key.id }] },
  });

export const journal = (device) => device.query('SELECT id, text FROM canonical.journal ORDER BY id');
export const conflicts = (device, limit = 100) =>
  device.store.change((projection) => projection.conflicts(limit));
