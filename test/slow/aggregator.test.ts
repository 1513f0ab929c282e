import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { connect } from 'nats';
import { modelToId } from '../../lib/federation/task.ts';
import { coordinatorHomeAt, readSecret } from '../../lib/home.ts';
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
