import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { connect } from 'nats';
import { settingsInForce } from '../../lib/coordinator-settings.ts';
import { federationLimits } from '../../lib/federation/limits.ts';
import { modelToId, taskToId } from '../../lib/federation/task.ts';
import { coordinatorHomeAt, readSecret } from '../../lib/home.ts';
import { createAggregator } from '../../services/coordinator/aggregator/aggregator.ts';
import { openStores } from '../../services/coordinator/aggregator/stores.ts';
import { removeTask } from '../../services/coordinator/aggregator/tasks.ts';
import { connectState, openBucket } from '../../services/coordinator/state.ts';
import { createRoundClient } from '../../services/learner/rounds/client.ts';
import { averageOf, createPerson, createTask } from '../federation/support.ts';
import { startCoordinator } from '../support/coordinator.ts';
import { eventually } from '../support/stack.ts';

test('rounds through a real coordinator', async (t) => {
  const rounds = { intervalSeconds: 0, joinSeconds: 600, phaseSeconds: 600, participants: 4 };
  const coordinator = await startCoordinator(t, { settings: { rounds } });
  const { url } = coordinator;
  const task = createTask();
  const people = [0, 1, 2, 3].map((index) => createPerson(t, index, { url, task }));
  const stepAll = async (some) => {
    for (const person of some) {
      await person.step().catch((error) => assert.equal(error.kind, 'unavailable', error.message));
    }
  };
  const until = (some, isDone) => eventually(() => stepAll(some).then(() => some.every(isDone)));
  const storedMessages = async () => {
    const home = coordinatorHomeAt(coordinator.home);
    const { port } = JSON.parse(readFileSync(join(home.run, 'bus.json'), 'utf8'));
    const nats = await connect({ servers: `127.0.0.1:${port}`, token: readSecret(home, 'bus-token') });
    const { state } = await (await nats.jetstreamManager()).streams.info('KV_shenas-messages');
    await nats.close();
    return state.messages;
  };

  await t.test('an aggregator killed between two masked inputs finishes the round', async () => {
    await stepAll(people);
    await stepAll(people);
    await stepAll(people.slice(0, 2));
    assert.deepEqual(
      people.map(({ sent }) => sent.length),
      [1, 1, 0, 0],
    );
    assert.equal(await storedMessages(), 6);
    const { services } = await coordinator.status();
    process.kill(services.find(({ name }) => name === 'aggregator').pid, 'SIGKILL');
    for (const person of people) person.options.mayTakePart = ({ version }) => version === 0;
    await until(people, ({ outcomes }) => outcomes.length > 0);

    for (const { outcomes, versions, sent } of people) {
      assert.deepEqual([outcomes[0].result, outcomes[0].participants, sent.length], ['counted', 4, 1]);
      assert.equal(modelToId(versions[0]), modelToId(people[0].versions[0]));
    }
    assert.ok(Math.abs(people[0].versions[0].weights[0] - averageOf([0, 1, 2, 3])) < 1e-6);
    assert.equal(await storedMessages(), 0);
  });

  await t.test('the largest model goes through two copies of the aggregator at once', async (t) => {
    const home = coordinatorHomeAt(coordinator.home);
    const { rounds: settings, ...rest } = settingsInForce(home);
    const state = await connectState(home, rest);
    t.after(() => state.nats.close());
    const stores = await openStores((...args) => openBucket(state, ...args), settings);
    const copy = createAggregator({ stores, settings, now: Date.now });

    // Numbers with the longest JSON that there is.
    const weights = Array(federationLimits.weights).fill(-0.0000012345678901234567);
    const large = createTask({ start: { version: 0, weights, histogram: [] } });
    const taskId = taskToId(large);
    const direct = ({ key }) => ({
      status: () => copy.status(key.id, taskId),
      model: () => copy.model(taskId),
      answer: (round, phase, message) =>
        copy.answer({ device: key.id, taskId, round, phase, message: Buffer.from(message, 'base64') }),
      close() {},
    });
    const group = [0, 1, 2, 3].map((index) =>
      createPerson(t, index, {
        url,
        task: large,
        connect: index % 2 ? direct : undefined,
        mayTakePart: ({ version }) => version === 0,
        train: async () => ({
          delta: new Float32Array(weights.length).fill(index),
          examples: 1,
          histogram: [],
        }),
      }),
    );
    await group[0].step();
    await eventually(async () => {
      await Promise.all(group.map((person) => person.step()));
      return group.every(({ outcomes }) => outcomes.length > 0);
    });
    for (const { outcomes, versions } of group) {
      assert.deepEqual([outcomes[0].result, versions.length], ['counted', 1]);
      assert.ok(versions[0].weights.every((weight) => Math.abs(weight - 1.5) < 1e-4));
    }
    assert.equal(await storedMessages(), 0);
    await removeTask(stores, taskId);
    assert.equal((await group[0].participant.latest()).version, 0);
  });

  await t.test('refusals arrive over HTTP with their reason', async (t) => {
    const client = createRoundClient(people[0].options, task);
    t.after(() => client.close());
    assert.match((await client.answer(2, 'join', 'AAAA')).message, /has 160 bytes, not 3/);
    assert.equal((await client.answer(1, 'join', 'AAAA')).code, 'round');
    assert.equal((await client.answer(2, 'gossip', 'AAAA')).code, 'invalid');
    const tooMany = createPerson(t, 9, { url, task: createTask({ minimumParticipants: 5 }) });
    await assert.rejects(tooMany.step(), { kind: 'limit', message: /at most 4 participants/ });
    assert.equal((await tooMany.participant.latest()).version, 0);
    assert.equal((await createPerson(t, 9, { url, task }).participant.latest()).version, 1);
  });
});
