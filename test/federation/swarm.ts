import { createAggregator } from '../../services/coordinator/aggregator/aggregator.ts';
import { openStores } from '../../services/coordinator/aggregator/stores.ts';
import { taskToId } from '../../lib/federation/task.ts';
import { createPerson, createTask } from './support.ts';

/** Yields before each read and write, so that two copies interleave as they would over a network. */
async function openMemoryBucket(_name, schema) {
  const entries = new Map();
  const parse = (text) => (text === undefined ? undefined : schema.parse(JSON.parse(text)));
  const write = async (key, value, expected) =>
    (await entries).get(key) === expected && Boolean(entries.set(key, JSON.stringify(value)));
  return {
    entries,
    get: async (key) => parse((await entries).get(key)),
    create: (key, value) => write(key, value, undefined),
    async change(key, next) {
      for (;;) {
        const before = (await entries).get(key);
        if (await write(key, next(parse(before)), before)) return;
      }
    },
    async purge(pattern) {
      const matches = (key) =>
        pattern.endsWith('>') ? key.startsWith(pattern.slice(0, -1)) : key === pattern;
      for (const key of entries.keys().filter(matches)) entries.delete(key);
    },
  };
}

/**
 * People and two copies of the aggregator, which take calls in turn, on a clock that the test moves.
 * A person's `tamper(status)` stands for an aggregator that lies; `losesAnswers` for a line that drops them.
 */
export async function createSwarm(t, size, { task = createTask() } = {}) {
  const settings = {
    intervalSeconds: 1000,
    joinSeconds: 10,
    phaseSeconds: 10,
    participants: size,
    weights: 10,
    tasks: 3,
    tasksPerDevice: 2,
    taskSeconds: 100_000,
  };
  const stores = await openStores(openMemoryBucket, settings);
  let [time, calls] = [0, 0];
  const copies = [0, 1].map(() => createAggregator({ stores, settings, now: () => time }));
  const aggregator = () => copies[calls++ % 2];
  const taskId = taskToId(task);
  const send = (person, round, phase, message) =>
    aggregator().answer({
      device: person.options.key.id,
      taskId,
      round,
      phase,
      message: Buffer.from(message, 'base64'),
    });

  function add(index, options) {
    const connect = ({ key }) => ({
      async status() {
        await aggregator().announce(key.id, task);
        const status = await aggregator().status(key.id, taskId);
        person.tamper?.(status);
        return status;
      },
      model: () => aggregator().model(taskId),
      async answer(round, phase, message) {
        person.said.push({ phase, message });
        if (person.losesRequests) throw new Error('lost');
        const refused = await send(person, round, phase, person.garble?.(phase, message) ?? message);
        if (person.losesAnswers) throw new Error('lost');
        return refused;
      },
      close() {},
    });
    const person = createPerson(t, index, { task, connect, ...options });
    return Object.assign(person, { said: [] });
  }

  const people = Array.from({ length: size }, (_, index) => add(index));
  return {
    people,
    add,
    send,
    stores,
    aggregator,
    status: () => aggregator().status('0'.repeat(32), taskId),
    async steps(count, some = people) {
      for (let step = 0; step < count; step++) await Promise.all(some.map((person) => person.step()));
    },
    async wait(seconds) {
      time += seconds * 1000;
      await Promise.all(copies.map((copy) => copy.sweep()));
    },
  };
}
