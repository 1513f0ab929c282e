import assert from 'node:assert/strict';
import { cpSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { sha256 } from '../../lib/device-key.ts';
import { createMember } from '../../lib/federation/member.ts';
import { averageOf, createTask } from './support.ts';
import { createSwarm } from './swarm.ts';

const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 1e-6, `${actual} is not ${expected}`);
const phasesSaid = (person) => person.said.map(({ phase }) => phase);
const advertOf = (tag) => createMember({ taskId: '', round: 1 }, tag).advert;

test('a round publishes the average, leaves no secrets or messages, and the next opens on schedule', async (t) => {
  const swarm = await createSwarm(t, 3);
  await swarm.steps(3);
  const [first] = swarm.people;
  assert.equal(statSync(join(first.options.storage, 'round.json')).mode & 0o777, 0o600);
  await swarm.steps(3);
  for (const { outcomes, sent, versions, options, said } of swarm.people) {
    near(versions[0].weights[0], averageOf([0, 1, 2]));
    assert.deepEqual([outcomes.length, outcomes[0].result, outcomes[0].sent], [1, 'counted', sent[0].id]);
    assert.equal(sent[0].masked, said.find(({ phase }) => phase === 'mask').message);
    assert.equal(sent[0].id, sha256(Buffer.from(sent[0].masked, 'base64')));
    assert.deepEqual(readdirSync(options.storage), []);
  }
  assert.equal(swarm.stores.messages.entries.size, 0);
  assert.deepEqual(await first.step(), { againInMs: 1_000_000, waitingFor: 'the next round' });
  assert.match((await swarm.send(first, 2, 'join', advertOf('early'))).message, /not opened yet/);
  await swarm.wait(1000);
  await swarm.steps(1);
  const pseudonyms = first.said
    .filter(({ phase }) => phase === 'join')
    .map(({ message }) => message.slice(0, 40));
  assert.equal(new Set(pseudonyms).size, 2);
});

test('a round survives a dropout in every phase', async (t) => {
  const swarm = await createSwarm(t, 9);
  const { people } = swarm;
  await swarm.steps(1);
  await swarm.steps(1, people.slice(1));
  await swarm.wait(10);
  await swarm.steps(1, people.slice(2));
  await swarm.wait(10);
  // The one who sleeps through the confirming stands in for the one who is gone at the unmasking.
  await swarm.steps(1, people.slice(3));
  await swarm.steps(1, [people[2], ...people.slice(4)]);
  await swarm.steps(1);
  assert.deepEqual(
    people.map(({ outcomes }) => outcomes[0].result),
    ['missed', 'missed', ...Array(7).fill('counted')],
  );
  for (const { versions } of people) near(versions[0].weights[0], averageOf([2, 3, 4, 5, 6, 7, 8]));
});

test('too few in any phase publishes nothing, and only a round with inputs uses up the interval', async (t) => {
  for (const [done, phase] of ['join', 'share', 'mask', 'confirm', 'unmask'].entries()) {
    const swarm = await createSwarm(t, 3);
    await swarm.steps(done);
    await swarm.steps(1, swarm.people.slice(1));
    await swarm.wait(10);
    assert.equal(swarm.stores.messages.entries.size, 0);
    const status = await swarm.status();
    assert.deepEqual(
      [status.version, status.past[0].failure, status.phase],
      [0, phase, done < 2 ? 'join' : 'waiting'],
    );
    await swarm.people[1].step();
    assert.equal(swarm.people[1].outcomes[0].result, 'failed');
  }
});

test('wrong shapes, rounds, phases and repeats are refused, and an identical retry is not', async (t) => {
  const swarm = await createSwarm(t, 3);
  const [a, b] = swarm.people;
  const stranger = swarm.add(7);
  const refused = async (sent, code, message) => {
    const refusal = await swarm.send(...sent);
    assert.equal(refusal?.code, code);
    assert.match(refusal.message, message);
  };
  const zeros = (bytes) => Buffer.alloc(bytes).toString('base64');
  await refused([a, 1, 'join', advertOf('a')], 'not-found', /Announce/);
  await a.step();
  await refused([a, 1, 'join', advertOf('a')], 'repeat', /another join message/);
  await refused([b, 2, 'join', advertOf('b')], 'round', /current round is 1, not 2/);
  const weak = Buffer.from(advertOf('b'), 'base64').fill(0, 32, 64).toString('base64');
  await refused([b, 1, 'join', weak], 'invalid', /not usable/);
  await refused([a, 1, 'mask', zeros(18)], 'round', /join phase, not mask/);
  await swarm.steps(1, swarm.people.slice(1));
  await refused([stranger, 1, 'join', advertOf('c')], 'round', /share phase/);
  await swarm.steps(1);
  await refused([stranger, 1, 'mask', zeros(18)], 'round', /without this device/);
  await refused([a, 1, 'mask', zeros(24)], 'invalid', /18 bytes, not 24/);
  await swarm.steps(1);
  await refused([a, 1, 'mask', zeros(18)], 'repeat', /another mask message/);
  await refused([a, 1, 'confirm', zeros(64)], 'invalid', /signature/);
  for (const { phase, message } of a.said) assert.equal(await swarm.send(a, 1, phase, message), null);
  await swarm.steps(3);
  near(a.versions[0].weights[0], averageOf([0, 1, 2]));
});

test("a person's second device is refused, once", async (t) => {
  const swarm = await createSwarm(t, 3);
  const second = swarm.add(0);
  await swarm.people[0].step();
  await swarm.steps(3, [second]);
  assert.deepEqual(phasesSaid(second), ['join']);
  assert.match(second.outcomes[0].reason, /Another of this person's devices/);
});

test('a device that restarts and loses messages in every phase says the same again, and is charged once', async (t) => {
  const swarm = await createSwarm(t, 3, { task: createTask({ clip: 1, noiseMultiplier: 1 }) });
  const [shaky, ...others] = swarm.people;
  for (let phase = 0; phase < 5; phase++) {
    for (const losesRequests of [true, false]) {
      Object.assign(shaky, { losesRequests, losesAnswers: true });
      await assert.rejects(shaky.step(), /lost/);
      shaky.restart();
    }
    assert.deepEqual(shaky.said.at(-1), shaky.said.at(-2));
    await swarm.steps(1, others);
  }
  await shaky.step();
  assert.deepEqual([shaky.sent.length, shaky.outcomes[0].result], [1, 'counted']);
  assert.notDeepEqual(shaky.sent[0].noisy, shaky.sent[0].clipped);
});

test('no input leaves a device that declines, leaves, was copied, or has a damaged file', async (t) => {
  const swarm = await createSwarm(t, 4);
  const [declines, leaves, copied, damaged] = swarm.people;
  const unwilling = [swarm.add(5, { mayTakePart: () => false }), swarm.add(6, { train: async () => null })];
  await swarm.steps(1, unwilling);
  await swarm.steps(2);
  declines.options.onSending = () => Promise.reject(new Error('The budget is spent.'));
  await leaves.participant.leave();
  const copy = `${copied.options.storage}-copy`;
  t.after(() => rmSync(copy, { recursive: true }));
  cpSync(copied.options.storage, copy, { recursive: true });
  copied.options.storage = copy;
  copied.restart();
  writeFileSync(join(damaged.options.storage, 'round.json'), '{"format":1');
  await swarm.steps(2);
  for (const person of swarm.people) {
    assert.deepEqual(phasesSaid(person), ['join', 'share']);
    assert.deepEqual(readdirSync(person.options.storage), []);
  }
  assert.deepEqual(unwilling.flatMap(phasesSaid), []);
  assert.deepEqual([declines.outcomes[0].reason, declines.outcomes[0].sent], ['The budget is spent.', null]);
});

test('after a restart, a device told of other survivors reveals nothing more', async (t) => {
  const swarm = await createSwarm(t, 4);
  const [victim] = swarm.people;
  await swarm.steps(4);
  victim.losesRequests = true;
  await assert.rejects(victim.step(), /lost/);
  victim.restart();
  victim.tamper = ({ input }) => input.survivors.pop();
  await victim.step();
  assert.match(victim.outcomes[0].reason, /survivors changed/);
  assert.equal(phasesSaid(victim).filter((phase) => phase === 'unmask').length, 1);
});

test('a garbled input or share publishes nothing', async (t) => {
  for (const garbled of ['mask', 'unmask']) {
    const swarm = await createSwarm(t, 3, { task: createTask({ clip: 1 }) });
    const flip = (message) => Buffer.from(message, 'base64').map((byte, at) => (at === 5 ? byte ^ 64 : byte));
    swarm.people[0].garble = (phase, message) =>
      phase === garbled ? flip(message).toString('base64') : message;
    await swarm.steps(5);
    const { version, past } = await swarm.status();
    assert.deepEqual([version, past[0].failure], [0, 'spoilt']);
  }
});

test('a crash between publishing a version and ending its round publishes it once', async (t) => {
  const swarm = await createSwarm(t, 3);
  await swarm.steps(4);
  const { change } = swarm.stores.models;
  swarm.stores.models.change = (...args) => change(...args).then(() => Promise.reject(new Error('crash')));
  await swarm.steps(1, swarm.people.slice(1));
  await assert.rejects(swarm.people[0].step(), /crash/);
  await swarm.steps(1);
  assert.deepEqual(
    swarm.people[0].versions.map(({ version }) => version),
    [1],
  );
  near(swarm.people[0].versions[0].weights[0], averageOf([0, 1, 2]));
});

test('devices start again, with new secrets, when the coordinator loses its state in mid-round', async (t) => {
  const swarm = await createSwarm(t, 3);
  await swarm.steps(2);
  for (const { entries } of Object.values(swarm.stores)) entries.clear();
  await swarm.steps(7);
  const [{ outcomes, said }] = swarm.people;
  assert.deepEqual(
    outcomes.map(({ result }) => result),
    ['missed', 'counted'],
  );
  assert.notEqual(said[2].message, said[0].message);
});

test('tasks are limited, and an idle one gives up its place', async (t) => {
  const swarm = await createSwarm(t, 3);
  const announce = (device, changes) => swarm.aggregator().announce(device.repeat(32), createTask(changes));
  await assert.rejects(
    announce('a', { start: { version: 0, weights: Array(11).fill(0), histogram: [] } }),
    /10 weights/,
  );
  for (const weightCap of [1, 2, 2]) await announce('a', { weightCap });
  await assert.rejects(announce('a', { weightCap: 3 }), /One device may bring at most 2/);
  await announce('b', { weightCap: 3 });
  await assert.rejects(announce('c', { weightCap: 4 }), /at most 3 tasks/);
  await swarm.wait(100_001);
  assert.equal(swarm.stores.models.entries.size + swarm.stores.rounds.entries.size, 0);
  await announce('c', { weightCap: 4 });
});
