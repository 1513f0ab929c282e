/** A smaller simulation, of the whole store on real disks: differences, a derived total, conflicts and forget. */
import assert from 'node:assert/strict';
import { globSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { quoteText } from '../../services/store/sql.ts';
import { derive, eventsOf, openMesh, pass, put, settle, totals } from '../store/support.ts';
import { Random } from './random.ts';

const dayMs = 86_400_000;
const ids = ['a', 'b', 'c', 'd'];
const dayOf = (id) => (id < 'c' ? 'mon' : 'tue');
const rowsOf = async ({ query }) => query('SELECT id, steps::INTEGER FROM raw.watch_samples ORDER BY id');
const conflictsOf = async ({ store }) => (await store.change((p) => p.conflicts(100))).conflicts;

/** For each id, the values of the writes that no other had seen. Null stands for a deletion. */
function findUnseen(writes) {
  const unseen = writes.filter((write) => !writes.some(({ id, saw }) => id === write.id && saw.has(write)));
  return new Map(ids.map((id) => [id, unseen.flatMap((write) => (write.id === id ? [write.steps] : []))]));
}

async function openDevices(t, random) {
  let now = Date.UTC(2026, 0);
  const skews = random.shuffle([0, dayMs, -dayMs]);
  const devices = await openMesh(t, 3, (index) => ({
    nowMs: () => ++now + skews[index],
    parts: {
      pipes: async () => ({ installed: index < 2 ? ['watch'] : [], available: [] }),
      runTransforms: async () => ({ reports: [await derive(devices[index])], failures: [] }),
    },
  }));
  return devices;
}

async function runSeed(t, seed) {
  const random = new Random(seed);
  const devices = await openDevices(t, random);
  const deriving = devices.slice(0, 2);
  const writes = [];
  const heldByDevice = new Map(devices.map((device) => [device, new Set()]));

  async function write(device, chosen, mode) {
    const stored = new Map(writes.length > 0 ? await rowsOf(device) : []);
    const rows = chosen.map((id) => ({ id, day: dayOf(id), steps: 1 + random.below(3) }));
    const differing = rows
      .map(({ id, steps }) => ({ id, steps: mode === 'delete' ? null : steps }))
      .filter(({ id, steps }) => steps !== (stored.get(id) ?? null));
    const before = eventsOf(device);
    await put(device, rows, { mode });
    assert.equal(eventsOf(device) > before, differing.length > 0, 'only a difference is an event');
    const held = heldByDevice.get(device);
    const saw = new Set(held);
    for (const row of differing) held.add(writes[writes.push({ ...row, saw }) - 1]);
    if (deriving.includes(device) && random.percent(60)) await derive(device);
  }

  async function send(from, to) {
    await pass(from, to);
    heldByDevice.set(to, heldByDevice.get(to).union(heldByDevice.get(from)));
  }

  await write(devices[0], ids, 'merge');
  for (const to of devices.slice(1)) await send(devices[0], to);
  const [forgotten, forgetAt] = [random.pick(ids), 6 + random.below(6)];
  for (let step = 0; step < 14; step++) {
    const [device, other] = random.shuffle(devices);
    if (step === forgetAt) {
      await write(devices[0], [forgotten], 'merge');
      await devices[0].store.forget({
        source: 'watch',
        table: 'raw.watch_samples',
        where: `id = '${forgotten}'`,
      });
    } else if (random.percent(30)) await send(device, other);
    else {
      // A device that has yet to hear of the forgetting may still bring that row in.
      const isUnaware = device !== devices[0] && eventsOfRules(device) === 0;
      const open = ids.filter((id) => id !== forgotten || step < forgetAt || isUnaware);
      await write(device, random.shuffle(open).slice(0, 2), random.percent(25) ? 'delete' : 'merge');
    }
  }
  await settle(devices, deriving);

  const unseen = findUnseen(writes);
  unseen.delete(forgotten);
  const [rows, conflicts] = [await rowsOf(devices[0]), await conflictsOf(devices[0])];
  const stepsById = new Map(rows);
  assert.equal(stepsById.has(forgotten), false);
  for (const [id, values] of unseen)
    assert.ok(values.includes(stepsById.get(id) ?? null), `the value of ${id}`);
  const valuesOf = ({ versions }) => versions.map(({ row }) => row && Number(row.steps));
  assert.deepEqual(
    new Map(conflicts.map((conflict) => [conflict.key.id, valuesOf(conflict).sort()])),
    new Map([...unseen].flatMap(([id, values]) => (new Set(values).size > 1 ? [[id, values.sort()]] : []))),
  );
  for (const conflict of conflicts)
    assert.equal(valuesOf(conflict)[0], stepsById.get(conflict.key.id) ?? null);
  const sums = [...Map.groupBy(rows, ([id]) => dayOf(id))].map(([day, group]) => [
    day,
    group.reduce((sum, [, steps]) => sum + steps, 0),
  ]);
  for (const device of devices) {
    assert.deepEqual(
      [await rowsOf(device), await totals(device), await conflictsOf(device)],
      [rows, sums, conflicts],
    );
    const files = globSync('*/payloads/*', { cwd: device.home.eventLog }).map((file) =>
      join(device.home.eventLog, file),
    );
    const payloads = `read_parquet([${files.map(quoteText)}], union_by_name = true, hive_partitioning = false)`;
    assert.deepEqual(await device.query(`FROM ${payloads} WHERE id = '${forgotten}'`), []);
    await device.log.verify();
  }
}

function eventsOfRules({ log }) {
  return log.read({}).filter(({ header }) => header.table === 'config.forgotten').length;
}

for (let seed = 1; seed <= Number(process.env.SHENAS_STORE_SEEDS ?? 3); seed++) {
  test(`seed ${seed}: three stores end with the model's rows, totals and conflicts`, (t) => runSeed(t, seed));
}
