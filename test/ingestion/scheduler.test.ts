import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pluginManifest } from '../../lib/contracts/plugin-manifest.ts';
import { pipeStatus, runsKept } from '../../lib/contracts/syncing.ts';
import { SyncFailure } from '../../services/ingestion/live/sync-failure.ts';
import { vaultIn } from '../../services/ingestion/pipes/vault.ts';
import { dayMs as day, minuteMs as minute } from '../../services/ingestion/schedule/clock.ts';
import { liveStatus } from '../../services/ingestion/schedule/live-status.ts';
import { afterRun, createRecord, syncRecordsIn } from '../../services/ingestion/schedule/record.ts';
import { createScheduler } from '../../services/ingestion/schedule/scheduler.ts';
import { fileStatus } from '../../services/ingestion/status/file-status.ts';
import { createClock } from '../support/clock.ts';
import { folderWith } from './fixtures.ts';

const name = 'steps';
const hour = 60 * minute;
const reportOf = (added) => ({
  resources: [{ name: 'days', table: 'raw.steps_days', added, changed: 0, deleted: 0 }],
  notes: [],
});
const failing =
  (message, { added = 0, needsSignIn = false } = {}) =>
  () =>
    Promise.reject(new SyncFailure('invalid', message, reportOf(added), needsSignIn));

/** A scheduler with real records and a real vault, over one pipe whose syncs do as `world.answer` says. */
async function createWorld(t, { isSignedIn = true } = {}) {
  const folder = folderWith(t);
  const clock = createClock();
  const began = clock.now();
  const vault = vaultIn({ secrets: folder });
  const pipe = {
    ...pluginManifest.parse({
      format: 1,
      kind: 'pipe',
      name,
      title: 'Steps',
      input: 'live',
      schedule: { minutes: 60, leastMinutes: 10 },
      credentials: [{ name: 'token', label: 'Token', type: 'secret' }],
    }),
    signer: { origin: 'built-in' },
    addedAt: null,
  };
  const live = {
    syncPipe() {
      world.minutes.push(Math.floor((clock.now() - began) / minute));
      return world.answer();
    },
    async configurePipe(answers) {
      vault.configure(pipe, answers);
      return vault.form(pipe);
    },
    signInPipe: async () => ({ signIn: { question: world.question } }),
    signOutPipe: async () => vault.signOut(pipe),
    stop: async () => undefined,
  };
  const world = {
    clock,
    folder,
    installed: [pipe],
    /** When each sync began. */
    minutes: [],
    answer: async () => reportOf(1),
    /** As after a crash: the old scheduler is told nothing. */
    restart() {
      clock.timers.clear();
      world.scheduler = createScheduler({
        bus: { call: async (action) => (action === 'plugin-manager.list' ? world.installed : []) },
        records: syncRecordsIn({ state: folder }),
        log: { error() {} },
        onChange() {},
        live,
        vault,
        clock,
      });
    },
    signIn: () => world.scheduler.pipes.configurePipe({ name, credentials: { token: 'a' }, settings: {} }),
    sync: () => world.scheduler.pipes.syncPipe({ name, full: false }),
    status: async () =>
      pipeStatus.parse({ ...liveStatus(await world.scheduler.entry(name), clock.now()), newestDate: null }),
  };
  world.restart();
  if (isSignedIn) await world.signIn();
  return world;
}

test('a pipe runs soon after it is set up, then at its interval, which a manual sync restarts', async (t) => {
  const world = await createWorld(t);
  await world.clock.advance(100 * minute);
  await world.sync();
  await world.clock.advance(70 * minute);
  assert.deepEqual(world.minutes, [5, 65, 100, 160]);
  const { state, lastSuccessAt, schedule, lastRun } = await world.status();
  assert.deepEqual(
    [state, lastSuccessAt, schedule.nextRunAt, lastRun.trigger],
    ['ok', '2026-03-01T02:40:00.000Z', '2026-03-01T03:40:00.000Z', 'schedule'],
  );
});

test('a pipe that is not set up, or signed out, or removed, is left alone', async (t) => {
  const world = await createWorld(t, { isSignedIn: false });
  await world.clock.advance(day);
  assert.equal(world.clock.timers.size, 0);
  assert.match((await world.status()).advice, /pipe auth steps/);
  await world.signIn();
  await world.scheduler.pipes.signOutPipe({ name });
  await world.clock.advance(day);
  assert.equal((await world.status()).state, 'not-set-up');
  await world.signIn();
  world.installed = [];
  await world.scheduler.pluginsChanged();
  await world.clock.advance(day);
  assert.deepEqual(world.minutes, []);
  assert.deepEqual(syncRecordsIn({ state: world.folder }).names(), []);
});

test('runs missed in sleep, or while shenas was down, are made up by one', async (t) => {
  const world = await createWorld(t);
  await world.clock.advance(10 * minute);
  for (const [index, wake] of [() => undefined, world.restart].entries()) {
    world.clock.jump(3 * day);
    wake();
    assert.equal((await world.status()).state, 'stale');
    await world.clock.advance(minute);
    assert.equal((await world.status()).state, 'ok');
    await world.clock.advance(50 * minute);
    assert.equal(world.minutes.length, index + 2);
  }
});

test('a clock set back a year costs one interval at most', async (t) => {
  const world = await createWorld(t);
  await world.clock.advance(10 * minute);
  world.clock.jump(-365 * day);
  await world.clock.advance(62 * minute);
  assert.equal(world.minutes.length, 2);
});

test('failures back off to six hours, over a restart too, and a success ends that', async (t) => {
  const world = await createWorld(t);
  world.answer = failing('It did not answer.');
  await world.clock.advance(hour);
  world.restart();
  await world.clock.advance(19 * hour);
  const gaps = () => world.minutes.slice(1).map((at, index) => at - world.minutes[index]);
  assert.deepEqual(gaps(), [15, 30, 60, 120, 240, 360, 360]);
  const { state, advice } = await world.status();
  assert.deepEqual([state, advice], ['failing', 'It did not answer.']);
  world.answer = async () => reportOf(0);
  await world.clock.advance(7 * hour);
  assert.deepEqual(gaps().slice(7), [360, 60]);
});

test('a backfill that gets on between failures does not back off', async (t) => {
  const world = await createWorld(t);
  world.answer = failing('Throttled.', { added: 30 });
  await world.clock.advance(hour);
  assert.deepEqual(world.minutes, [5, 20, 35, 50]);
  assert.equal((await world.status()).lastRun.resources[0].added, 30);
});

test('refused credentials are not tried again until the person has signed in', async (t) => {
  const world = await createWorld(t);
  const { clock, minutes } = world;
  world.answer = failing('Sign in again.', { needsSignIn: true });
  await clock.advance(hour);
  world.restart();
  await world.scheduler.choose(name, 10);
  world.question = { name: 'code' };
  await world.scheduler.pipes.signInPipe({ name });
  await clock.advance(30 * day);
  const { state, schedule } = await world.status();
  assert.deepEqual([minutes, state, schedule.nextRunAt], [[5], 'needs-sign-in', null]);
  world.question = null;
  await world.scheduler.pipes.signInPipe({ name });
  await clock.advance(day);
  assert.equal(minutes.length, 2);
  await world.signIn();
  await clock.advance(day);
  assert.equal(minutes.length, 3);
});

test('a refusal of the old credentials is not held against new ones', async (t) => {
  const world = await createWorld(t);
  world.answer = () => world.signIn().then(failing('Sign in again.', { needsSignIn: true }));
  await world.clock.advance(6 * minute);
  assert.equal((await world.status()).schedule.nextRunAt, '2026-03-01T00:10:00.000Z');
});

test('a long run is joined by no other, scheduled or manual', async (t) => {
  const world = await createWorld(t);
  const held = Promise.withResolvers();
  world.answer = () => held.promise;
  await world.clock.advance(2 * hour);
  const manual = world.sync();
  await world.clock.advance(2 * hour);
  assert.deepEqual([world.minutes, (await world.status()).state], [[5], 'running']);
  held.resolve(reportOf(1));
  await manual;
  await world.clock.advance(30 * minute);
  assert.deepEqual(world.minutes, [5, 240]);
});

test('a run cut short by a crash resumes in a minute, and one that keeps crashing backs off', async (t) => {
  const world = await createWorld(t);
  world.answer = () => new Promise(() => {});
  for (const minutes of [10, 10, 20]) {
    await world.clock.advance(minutes * minute);
    world.restart();
  }
  assert.deepEqual(world.minutes, [5, 11, 35]);
  const { runs } = (await world.scheduler.entry(name)).record;
  assert.deepEqual(
    runs.map(({ outcome }) => outcome),
    ['failed', 'failed', 'interrupted'],
  );
});

test('the interval can be changed and turned off, but not set below what the source bears', async (t) => {
  const world = await createWorld(t);
  await assert.rejects(world.scheduler.choose(name, 9), /Choose 10m or longer/);
  await assert.rejects(world.scheduler.choose('other', 60), /pipe add other/);
  await world.scheduler.choose(name, 20);
  await world.clock.advance(30 * minute);
  await world.scheduler.choose(name, 'off');
  world.restart();
  await world.clock.advance(hour);
  world.clock.jump(8 * day);
  await world.clock.advance(hour);
  assert.deepEqual(world.minutes, [5, 25]);
  assert.match((await world.status()).advice, /not synced since 2026-03-01.*pipe schedule steps default/);
});

test('a damaged record stops the schedule, and the status says so', async (t) => {
  const world = await createWorld(t);
  writeFileSync(join(world.folder, 'syncs', 'steps.json'), '{"format":1,');
  world.restart();
  await world.clock.advance(hour);
  assert.deepEqual(world.minutes, []);
  assert.match((await world.status()).advice, /pipe schedule steps default/);
});

test('the history is bounded by count and by size', () => {
  const runsAfter = (notes) => {
    let record = createRecord(0);
    for (let run = 0; run < runsKept + 5; run++) {
      const running = { trigger: 'manual', startedAt: '' };
      record = afterRun({ ...record, running }, { ...reportOf(run), notes, outcome: 'ok', error: null }, 0);
    }
    assert.equal(record.runs[0].resources[0].added, runsKept + 4);
    return record.runs.length;
  };
  assert.equal(runsAfter([]), runsKept);
  assert.equal(runsAfter(['x'.repeat(45_000)]), 4);
});

test("a file source's state comes from its imports, and from other devices' rows", () => {
  const past = (date, file, run) => ({
    finishedAt: `${date}T12:00:00.000Z`,
    run: { error: null, files: [{ pipe: 'ofx', status: 'imported', ...file }], ...run },
  });
  const stateOf = (imports, newestDate = null) =>
    fileStatus({ name: 'ofx', title: 'OFX' }, { imports, newestDate, nowMs: Date.parse('2026-03-10') }).state;
  const [old, recent] = [past('2026-01-01'), past('2026-03-01')];
  const broken = past('2026-02-20', { status: 'failed', error: 'a.ofx is cut short.' });
  assert.equal(stateOf([past('2026-03-01', { pipe: 'qif' })]), 'not-set-up');
  assert.equal(stateOf([old]), 'stale');
  assert.equal(stateOf([old], '2026-03-05'), 'ok');
  assert.equal(stateOf([broken, old]), 'failing');
  assert.equal(stateOf([recent, broken]), 'ok');
  assert.equal(stateOf([past('2026-03-01', {}, { undoneAt: '2026-03-02T00:00:00Z' }), old]), 'stale');
  assert.equal(stateOf([past('2026-03-01', {}, { error: 'The transform failed.' })]), 'failing');
});
