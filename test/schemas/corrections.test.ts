import assert from 'node:assert/strict';
import { test } from 'node:test';
import { listAccounts, mergeAccount, splitAccount } from '../../services/ingestion/corrections/accounts.ts';
import { deleteCategoryRule, setCategoryRule } from '../../services/ingestion/corrections/category-rules.ts';
import {
  correct,
  listCorrections,
  revertCorrection,
} from '../../services/ingestion/corrections/corrections.ts';
import { setSourceOrder } from '../../services/ingestion/corrections/source-order.ts';
import { openDevice } from '../support/device.ts';
import { deliver, pair } from '../support/mesh.ts';
import { builtInSchemas, readPlugin } from '../support/schemas.ts';
// The schemas and a transform as people's homes hold them. Never make it again.
import firstRelease from './first-release.json' with { type: 'json' };

async function define(device, schemas) {
  for (const { name, version, tables, views } of schemas)
    await device.store.change((p) => p.define({ tables, views, plugin: { name, version, installed: [] } }));
}

const activity = {
  id: '7',
  name: 'Harbour',
  sport: 'running',
  start_at: '2025-03-05T10:00:00Z',
  date: '2025-03-05',
  elapsed_s: 2000,
  moving_s: 1800,
  distance_m: 5000,
};
const activityColumns = {
  id: 'text',
  name: 'text',
  sport: 'text',
  start_at: 'timestamp',
  date: 'date',
  elapsed_s: 'float',
  moving_s: 'float',
  distance_m: 'float',
};
const fare = {
  source: 'qif',
  id: "it's",
  date: '2025-03-05',
  amount: '-2.9',
  currency: 'EUR',
  payee: 'CITY TRAM 4',
  category: 'Misc',
  account: 'giro',
};

test('a home of the first release', async (t) => {
  const device = await openDevice(t);
  const tables = { select: device.select, write: (writes) => device.write(...writes) };
  const lines = async (sql, from = device) => (await from.query(sql)).map((row) => row.map(String).join(' '));
  const put = (table, rows, mode = 'merge') =>
    device.write({ table: `canonical.${table}`, mode, from: { rows } });
  const fix = (kind, id, changes, { source, nowMs = 1000 } = {}) =>
    correct(tables, { kind, id, source, changes }, { device: 'here', nowMs });
  const revert = (kind, id, more) => revertCorrection(tables, { kind, id, ...more });
  const derive = (transform) => device.store.change((p) => p.derive({ ...transform, source: 'strava' }));
  const [transform] = readPlugin('pipe/strava').transforms;
  const syncActivity = (changes) =>
    device.write({
      table: 'raw.strava_activities',
      shape: { key: ['id'], columns: activityColumns },
      mode: 'merge',
      from: { rows: [{ ...activity, ...changes }] },
    });
  const steps = (source, value) => ({ source, date: '2025-03-05', metric: 'steps', value });

  await t.test('upgrades with every row, and its workouts gain their detail', async () => {
    await define(device, firstRelease.schemas);
    await syncActivity();
    await derive(firstRelease.transform);
    await put('transactions', [fare]);
    await put('daily', [steps('fitbit', 9000), { ...steps('manual', 4), metric: 'mood' }]);
    await put('journal', [
      { source: 'daylio', id: '1', date: '2025-03-05', text: 'Rain', mood: 2, tags: ['a'] },
    ]);
    const views = firstRelease.schemas.flatMap((schema) => schema.views.map(({ name }) => name));
    const read = (view, columns = '*') =>
      tables.select(`SELECT ${columns} FROM metrics.${view} ORDER BY ALL`);
    const before = [];
    for (const view of views) before.push(await read(view));

    await define(device, builtInSchemas);
    await derive(transform);
    for (const [index, view] of views.entries())
      assert.deepEqual(await read(view, Object.keys(before[index][0]).join()), before[index]);
    assert.deepEqual(await lines('SELECT name, elapsed_s, corrected FROM metrics.workouts'), [
      'Harbour 2000 false',
    ]);
  });

  await t.test('keeps a correction through a sync, and when a preferred copy arrives', async () => {
    const workouts = () =>
      lines('SELECT source, sport, distance_m, name, corrected_fields FROM metrics.workouts');
    await fix('workout', '7', { sport: 'hiking', distance_m: null }, { nowMs: 9e12 });
    await syncActivity({ name: 'Quay' });
    await derive(transform);
    assert.deepEqual(await workouts(), ['strava hiking null Quay distance_m,sport']);

    const { start_at, date } = activity;
    await put('workouts', [
      { source: 'fit', id: 'f', start_at, date, sport: 'running', duration_s: 1800, distance_m: 5100 },
    ]);
    const listed = await fix('workout', 'f', { sport: 'walking' });
    assert.deepEqual(
      listed.map(({ source, field, original, value }) => [source, field, original, value]),
      [
        ['strava', 'distance_m', '5000.0', null],
        ['fit', 'sport', 'running', 'walking'],
      ],
    );
    await revert('workout', 'f', { field: 'distance_m' });
    assert.deepEqual(await workouts(), ['fit walking 5100 Quay sport']);
  });

  await t.test('takes a category from a correction, then the longest rule, then the source', async () => {
    const category = () => lines('SELECT category, category_from FROM metrics.transactions');
    await setCategoryRule(tables, { text: 'city', category: 'Town' });
    await setCategoryRule(tables, { text: 'City Tram', category: 'Tram' });
    assert.deepEqual(await setCategoryRule(tables, { text: 'city tram', category: 'Travel' }), [
      { text: 'city', category: 'Town', matches: 1 },
      { text: 'city tram', category: 'Travel', matches: 1 },
    ]);
    assert.deepEqual(await category(), ['Travel rule']);
    await fix('transaction', fare.id, { category: null });
    assert.deepEqual(await category(), ['null correction']);
    await revert('transaction', fare.id);
    await deleteCategoryRule(tables, 'CITY TRAM');
    assert.deepEqual(await category(), ['Town rule']);
  });

  await t.test("sets or hides a day's number, and leaves what was only typed", async () => {
    const day = () => lines("SELECT source, value, corrected FROM metrics.daily WHERE metric = 'steps'");
    const id = '2025-03-05/steps';
    await put('daily', [steps('apple-health', 8000)]);
    await fix('daily', id, { hidden: true }, { source: 'fitbit' });
    assert.deepEqual(await day(), ['apple-health 8000 true']);
    await fix('daily', id, { hidden: true });
    assert.deepEqual(await day(), []);
    await fix('daily', id, { value: 7 });
    assert.deepEqual(await day(), ['manual 7 true']);
    assert.equal((await revert('daily', id)).length, 3);
    assert.deepEqual(await day(), ['fitbit 9000 false']);
    await assert.rejects(revert('daily', '2025-03-05/mood'), { kind: 'not-found' });
  });

  await t.test('refuses what it cannot apply, and writes nothing', async () => {
    await put('journal', [{ source: 'dayone', id: '1', date: '2025-03-06' }]);
    const { events } = device.log.status();
    await assert.rejects(fix('journal', '1', { mood: 5 }), /daylio and dayone.*--source/);
    await assert.rejects(fix('journal', '2', { mood: 5 }), { kind: 'not-found' });
    await assert.rejects(fix('transaction', fare.id, { amount: '1,50' }), /amount/);
    await assert.rejects(fix('transaction', fare.id, { mood: 1 }), /mood/);
    await assert.rejects(fix('transaction', fare.id, {}), /Nothing to change/);
    await assert.rejects(setSourceOrder(tables, ['stava'], ['gpx']), /no source stava.*gpx.*strava/);
    await assert.rejects(setSourceOrder(tables, ['fit', 'fit'], []), /twice/);
    await assert.rejects(mergeAccount(tables, { account: 'gyro', name: 'giro' }), { kind: 'not-found' });
    assert.equal(device.log.status().events, events);
  });

  await t.test('lists a correction whose row is gone, and takes it back', async () => {
    await fix('journal', '1', { hidden: true }, { source: 'dayone' });
    assert.deepEqual(await lines('SELECT source FROM metrics.journal'), ['daylio']);
    await put('journal', [{ source: 'dayone', id: '1' }], 'delete');
    assert.deepEqual(
      (await listCorrections(tables, 'journal')).map(({ label }) => label),
      [null],
    );
    assert.equal((await revert('journal', '1', { source: 'dayone' })).length, 1);
  });

  await t.test('points out two names of one account, and merges them without a circle', async () => {
    const rows = (source, account) =>
      [1, 2, 3].map((n) => ({ ...fare, source, id: `${n}`, amount: n, account }));
    const brief = (accounts) =>
      accounts.map(({ name, aliases, transactions }) => [name, ...aliases, transactions]);
    await put('transactions', [...rows('qif', 'giro'), ...rows('ofx', 'DE89')]);
    assert.deepEqual(
      (await listAccounts(tables)).map(({ resembles }) => resembles),
      [['giro'], ['DE89']],
    );
    await mergeAccount(tables, { account: 'DE89', name: 'giro' });
    assert.deepEqual(brief(await mergeAccount(tables, { account: 'giro', name: 'DE89' })), [
      ['DE89', 'giro', 4],
    ]);
    await mergeAccount(tables, { account: 'DE89', name: 'Main' });
    assert.deepEqual(brief(await splitAccount(tables, 'giro')), [
      ['Main', 'DE89', 3],
      ['giro', 4],
    ]);
  });

  await t.test('passes corrections and the order of sources to a device with no plugins', async () => {
    await setSourceOrder(tables, ['fit', 'fitbit'], []);
    await setSourceOrder(tables, ['strava'], []);
    await fix('transaction', fare.id, { amount: '-3.10', date: '2025-03-04', notes: 'Late' });
    const peer = await openDevice(t, { seed: 2 });
    pair(device, peer);
    deliver(device, peer);
    await peer.store.catchUp();
    assert.deepEqual(await lines('SELECT source, sport FROM metrics.workouts', peer), ['strava walking']);
    assert.deepEqual(
      await lines('SELECT date, amount, notes, category FROM metrics.transactions WHERE corrected', peer),
      ['2025-03-04 -3.1000000000 Late Town'],
    );
  });
});
