import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { epsilonOf } from '../../lib/federation/accountant.ts';
import { openBudgetClock } from '../../services/learner/budget-clock.ts';
import { createComputations } from '../../services/learner/computations.ts';
import { createLedger } from '../../services/learner/ledger.ts';
import { openModelFolders } from '../../services/learner/model-folder.ts';
import { createParticipation } from '../../services/learner/participation.ts';
import { createRunners } from '../../services/learner/runners.ts';
import { findSent, listSent } from '../../services/learner/sent.ts';
import { createTask } from '../federation/support.ts';
import { openMesh, pass, settle } from '../store/support.ts';
import { eventually } from '../support/stack.ts';

const hourMs = 3_600_000;
const yearMs = 365 * 24 * hourMs;
const usual = { noise: true, fromZero: false, minimum: null };
/** Two such rounds fit epsilon 8, and a third does not. */
const noiseMultiplier = 0.9;

const newRound = (more) => ({
  id: randomBytes(32).toString('hex'),
  model: 'sleep',
  round: 1,
  device: 'a',
  noiseMultiplier,
  ...more,
});

function newRecord() {
  const parts = { weightedDelta: [0.1], weight: 1, weightedDepartures: [] };
  const sizes = { version: 0, participants: 3, threshold: 3, examples: 9 };
  return { ...newRound(), format: 1, ...sizes, clipped: parts, noisy: parts, masked: 'AAAA' };
}

/** As after a start: nothing is remembered but the log and the state folder. */
function learnerOf(device, time = { now: Date.UTC(2026, 5), running: 0 }) {
  const tables = { select: device.select, write: (writes) => device.write(...writes) };
  const clock = openBudgetClock(device.home.state, { nowMs: () => time.now, runningMs: () => time.running });
  return {
    time,
    ledger: createLedger(tables, clock),
    participation: createParticipation(tables, async () => Object.keys(device.log.holdings().heads)),
    folders: openModelFolders(join(device.home.state, 'models')),
  };
}

test('the budget holds across models, devices, restarts and a rebuild, and counts an update once', async (t) => {
  const [laptop, desktop] = await openMesh(t, 2);
  const { ledger } = learnerOf(laptop);
  assert.equal(await ledger.roundsLeft(noiseMultiplier), 2);
  const round = newRound();
  await ledger.charge(round);
  await learnerOf(laptop).ledger.charge(round);
  await pass(laptop, desktop);

  // The same round number again, and two models at once for the last of the budget.
  const other = learnerOf(desktop).ledger;
  const ends = await Promise.allSettled(
    ['sleep', 'spending'].map((model) => other.charge(newRound({ model }))),
  );
  assert.deepEqual(
    ends.map(({ reason }) => reason?.kind),
    [undefined, 'limit'],
  );

  await pass(desktop, laptop);
  await laptop.store.rebuild();
  const restarted = learnerOf(laptop).ledger;
  await assert.rejects(restarted.charge(newRound()), /would pass the yearly budget of epsilon 8/);
  await restarted.charge(newRound({ noiseMultiplier: 0 }));
  const { spent, rounds, roundsWithoutNoise } = await restarted.budget();
  assert.deepEqual(
    [spent, rounds, roundsWithoutNoise],
    [epsilonOf([noiseMultiplier, noiseMultiplier]), 2, 1],
  );

  await restarted.setLimit(11);
  await pass(laptop, desktop);
  assert.equal(await other.roundsLeft(noiseMultiplier), 1);
});

test('a year refunds the budget, and a clock that jumps does not', async (t) => {
  const [laptop, desktop] = await openMesh(t, 2);
  const { ledger, time } = learnerOf(laptop);
  const start = time.now;
  await ledger.charge(newRound());
  time.now = 0;
  await ledger.charge(newRound());
  await pass(laptop, desktop);

  for (const now of [start, start + 2 * yearMs, 0, start + 2 * yearMs]) {
    time.now = now;
    for (const asked of [ledger, learnerOf(laptop, time).ledger, learnerOf(desktop, time).ledger]) {
      assert.equal((await asked.budget()).rounds, 2);
    }
  }

  // A laptop that is open for an hour a day.
  const budgetOnDay = (day) =>
    Object.assign(time, { now: start + day * 24 * hourMs, running: day * hourMs }) && ledger.budget();
  assert.equal((await budgetOnDay(364)).rounds, 2);
  assert.equal((await budgetOnDay(366)).left, 8);
});

test('two devices that join apart are one person, and one of them trains', async (t) => {
  const devices = await openMesh(t, 2);
  const [laptop, desktop] = devices.map((device) => learnerOf(device).participation);
  const [stranger] = await openMesh(t, 1);
  await settle(devices);
  assert.deepEqual(await laptop.list(), []);
  await laptop.join('sleep', 'laptop', usual);
  await desktop.join('sleep', 'desktop', { ...usual, minimum: 4 });
  assert.equal(await laptop.tag(), await desktop.tag());
  assert.notEqual(await laptop.tag(), await learnerOf(stranger).participation.tag());

  await settle(devices);
  assert.deepEqual(await laptop.list(), [{ model: 'sleep', device: 'desktop', ...usual, minimum: 4 }]);
  await laptop.leave('sleep');
  await settle(devices);
  assert.deepEqual(await desktop.list(), []);
});

test('a runner syncs before it decides, charges before it sends, and outlives a broken model', async (t) => {
  const [laptop, desktop] = await openMesh(t, 2);
  const { ledger, participation, folders } = learnerOf(laptop);
  const elsewhere = learnerOf(desktop);
  const hooks = Promise.withResolvers();
  const runners = createRunners(folders, {
    key: laptop.key,
    ledger,
    log: { info() {}, warn() {} },
    nowMs: Date.now,
    onChange() {},
    computations: {
      task: async ({ name }) => (name === 'broken' ? Promise.reject(new Error('no such column')) : {}),
    },
    syncMesh: () => pass(desktop, laptop),
    isStillAssigned: async () => (await participation.list())[0]?.device === laptop.key.id,
    async createParticipant(options) {
      hooks.resolve(options);
      return {
        step: async () => ({ againInMs: hourMs, waitingFor: 'a round' }),
        leave: async () => {},
        close() {},
      };
    },
  });
  t.after(runners.pause);
  const joined = { device: laptop.key.id, ...usual };
  await participation.join('sleep', laptop.key.id, usual);
  await runners.follow(
    ['broken', 'sleep'].map((name) => ({ plugin: { name }, joined, coordinator: 'http://127.0.0.1' })),
  );
  const { mayTakePart, onSending, storage } = await hooks.promise;
  assert.equal(await eventually(() => runners.of('broken').problem()), 'no such column');

  assert.equal(await mayTakePart({ noiseMultiplier }), true);
  const record = newRecord();
  await onSending(record);
  await onSending(record);
  assert.deepEqual(
    (await ledger.rows()).map(({ id }) => id),
    [record.id],
  );

  await elsewhere.ledger.charge(newRound());
  assert.equal(await mayTakePart({ noiseMultiplier }), false);
  await assert.rejects(onSending(newRecord()), { kind: 'limit' });

  await ledger.setLimit(100);
  await elsewhere.participation.join('sleep', desktop.key.id, usual);
  await assert.rejects(onSending(newRecord()), /stopped taking part/);
  assert.deepEqual(
    listSent([folders.of('sleep')]).map(({ id }) => id),
    [record.id],
  );

  mkdirSync(storage);
  await runners.follow([]);
  assert.ok(!existsSync(storage));
});

test('a model that no round can carry is refused by name', async () => {
  const start = { version: 0, weights: Array(20_000).fill(0), histogram: [] };
  const computations = createComputations(async () => createTask({ start }));
  await assert.rejects(computations.task({ name: 'wide' }, usual), /wide cannot take part.*weights.*16384/);
});

test('the record of what was sent is bounded, and damage is named', async (t) => {
  const [device] = await openMesh(t, 1);
  const folder = learnerOf(device).folders.of('sleep');
  const more = { at: new Date(0).toISOString(), coordinator: 'http://127.0.0.1', bytes: 3 };
  const records = Array.from({ length: 32 }, () => ({ ...newRecord(), ...more }));
  records.forEach(folder.recordSent);
  const path = join(device.home.state, 'models', 'sleep');
  assert.equal(readdirSync(join(path, 'sent')).length, 30);
  assert.equal(findSent([folder], records[2].id.slice(0, 12)).masked, 'AAAA');
  assert.throws(() => findSent([folder], records[1].id), { kind: 'not-found' });

  writeFileSync(join(path, 'shared.json'), '{"format":2}');
  assert.throws(folder.readWeights, /shared.json is damaged, or from a newer release/);
});
