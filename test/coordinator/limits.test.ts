import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, test } from 'node:test';
import { startCoordinator } from '../support/coordinator.ts';
import { createNode, createPair, signed } from './support.ts';

const limits = {
  letterBytes: 10_000,
  pairBytes: 25_000,
  pairLetters: 4,
  storageBytes: 100_000,
  allowedIds: 2,
  instances: 2,
  keyRequestsPerSecond: 4,
  addressRequestsPerSecond: 30,
  addressOpenRequests: 20,
};
const { url } = await startCoordinator({ after }, { limits, settings: { behindProxy: true } });
const letter = async (from, to, bytes) =>
  (await signed(url, from, { path: `/v1/letters/${to.node}`, body: randomBytes(bytes) }))();
const describeFrom = (address) => fetch(`${url}/v1/describe`, { headers: { 'x-forwarded-for': address } });

test('a letter over the stated size is refused', async (t) => {
  const [a, b] = await createPair(t, url);
  assert.equal((await a.describe()).messageBytes, 10_000);
  assert.equal((await letter(a, b, 10_001)).status, 413);
  await assert.rejects(a.send(b.node, randomBytes(3_000_000)), { kind: 'limit', message: /10000 bytes/ });
  assert.deepEqual(await b.mail(), []);
});

test("a pair's quota of bytes holds for letters sent at once and from other instances, until they are collected", async (t) => {
  const [a, b] = await createPair(t, url);
  const senders = [a, a, createNode(t, url, { key: a.key }), createNode(t, url, { key: a.key })];
  const answers = await Promise.all(senders.map((sender) => letter(sender, b, 10_000)));
  assert.deepEqual(answers.map(({ status }) => status).toSorted(), [204, 204, 507, 507]);
  assert.equal(answers.find(({ status }) => status === 507).retryAfter, '60');
  await b.acknowledge((await b.mail()).map(({ id }) => id));
  await a.send(b.node, randomBytes(10_000));
});

test("a pair's quota of letters does not hold up another sender", async (t) => {
  const [a, b] = await createPair(t, url);
  const c = createNode(t, url);
  await b.allow(a, c);
  for (let sent = 0; sent < 4; sent++) await a.send(b.node, Buffer.of(sent));
  await assert.rejects(a.send(b.node, Buffer.of(4)), { kind: 'limit', message: /4 letters/ });
  await c.send(b.node, Buffer.of(5));
});

test('allowed ids and instances are limited', async (t) => {
  const [a, b] = await createPair(t, url);
  await assert.rejects(a.allow(a, b, createNode(t, url)), { kind: 'limit', message: /at most 2 devices/ });
  await createNode(t, url, { key: a.key }).allow();
  await assert.rejects(createNode(t, url, { key: a.key }).allow(), { kind: 'limit', message: /2 instances/ });
  assert.equal((await a.allow(b)).length, 1);
});

test('full storage refuses new letters and keeps the old', async (t) => {
  const [a, b] = await createPair(t, url);
  await a.send(b.node, Buffer.of(1));
  await assert.rejects(
    async () => {
      for (let round = 0; round < 6; round++) {
        const sender = createNode(t, url);
        await sender.allow(sender);
        for (let sent = 0; sent < 2; sent++) await sender.send(sender.node, randomBytes(10_000));
      }
    },
    { kind: 'limit', message: /storage is full/ },
  );
  assert.equal((await b.mail()).length, 1);
});

test('a key over its rate is refused, and another is not', async (t) => {
  const [a, b] = await createPair(t, url);
  await assert.rejects(
    async () => {
      for (let round = 0; round < 20; round++) {
        const answers = await Promise.allSettled(Array.from({ length: 10 }, () => a.acknowledge([1])));
        for (const { reason } of answers) if (reason) throw reason;
      }
    },
    { kind: 'limit', message: /One device may make 4 requests/ },
  );
  await b.mail();
});

test('an address over its rate is refused, and another is not', async () => {
  let refused;
  for (let round = 0; round < 100 && !refused; round++) {
    // The first entry is the caller's own claim; only the last is the proxy's.
    const answers = await Promise.all(
      Array.from({ length: 15 }, () => describeFrom(`127.0.1.${round}, 127.0.0.2`)),
    );
    await Promise.all(answers.map((answer) => answer.text()));
    refused = answers.find(({ status }) => status === 429);
  }
  assert.equal(refused.headers.get('retry-after'), '1');
  assert.equal((await describeFrom('127.0.0.3')).status, 200);
});

test('an address may hold only so many polls', async (t) => {
  const nodes = await createPair(t, url);
  const polls = Array.from({ length: 21 }, (_, index) =>
    nodes[index % 2].receive({ after: 0, waitMs: 50_000 }),
  );
  await assert.rejects(Promise.race(polls), { kind: 'limit', message: /20 requests open/ });
});
