import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { after, test } from 'node:test';
import stun from 'stun';
import { startCoordinator } from '../support/coordinator.ts';
import { eventually } from '../support/stack.ts';
import { createNode, createPair, endpoints, signed } from './support.ts';

const { url } = await startCoordinator({ after });
const hello = Buffer.from('hello');

test('nodes see each other only when each allows the other', async (t) => {
  const [a, b] = [createNode(t, url), createNode(t, url)];
  assert.deepEqual(await a.allow(b), []);
  assert.deepEqual(await b.allow(), []);
  assert.deepEqual(await a.allow(b), []);
  assert.deepEqual(await b.allow(a), [{ node: a.node, endpoints, nat: 'none', online: false, waiting: 0 }]);
});

test('letters arrive in order, and the mailbox is empty once they are acknowledged', async (t) => {
  const [a, b] = await createPair(t, url);
  const bodies = [hello, ...Array.from({ length: 6 }, () => randomBytes(512 * 1024))];
  for (const body of bodies) await a.send(b.node, body);
  assert.equal((await a.allow(b))[0].waiting, 7);
  assert.equal((await b.allow(a))[0].waiting, 0);
  const first = await b.mail();
  assert.equal(first.length, 5);
  const letters = [...first, ...(await b.receive({ after: first.at(-1).id, waitMs: 0 }))];
  assert.deepEqual(
    letters.map(({ from, sealed }) => [from, sealed]),
    bodies.map((body) => [a.node, body]),
  );
  const ids = letters.map(({ id }) => id);
  await a.acknowledge(ids);
  assert.equal((await a.allow(b))[0].waiting, 7, 'only the recipient can delete');
  await Promise.all([b.acknowledge(ids), b.acknowledge([0, ...ids])]);
  assert.deepEqual(await b.mail(), []);
  assert.equal((await a.allow(b))[0].waiting, 0);
});

test('a poll is woken by a letter, and shows the node online until it drops or closes', async (t) => {
  const [a, b] = await createPair(t, url);
  const isOnline = async () => (await a.allow(b))[0].online;
  const dropping = new AbortController();
  const dropped = assert.rejects(b.receive({ after: 0, waitMs: 50_000, signal: dropping.signal }));
  await eventually(isOnline);
  dropping.abort();
  await dropped;
  await eventually(async () => !(await isOnline()));

  const poll = b.receive({ after: 0, waitMs: 50_000, signal: AbortSignal.timeout(40_000) });
  await eventually(isOnline);
  await a.send(b.node, hello);
  assert.deepEqual((await poll)[0].sealed, hello);
  assert.equal(await isOnline(), true);
  await b.close();
  await eventually(async () => !(await isOnline()));
});

test('a stranger cannot tell a node that refuses it from one that does not exist', async (t) => {
  const [a] = await createPair(t, url);
  const stranger = createNode(t, url);
  assert.deepEqual(await stranger.allow(a), []);
  const sendTo = async (node) =>
    (await signed(url, stranger, { path: `/v1/letters/${node}`, body: hello }))();
  const refused = await sendTo(a.node);
  assert.equal(refused.status, 404);
  assert.deepEqual(await sendTo(createNode(t, url).node), refused);
  assert.deepEqual(await a.mail(), []);
});

test('a device that is no longer allowed is shut out at once, and its letters are dropped', async (t) => {
  const [a, b] = await createPair(t, url);
  const c = createNode(t, url);
  await b.allow(a, c);
  await a.send(b.node, hello);
  await c.send(b.node, hello);
  await b.allow(c);
  await assert.rejects(a.send(b.node, hello), { kind: 'not-found' });
  assert.deepEqual(await a.allow(b), []);
  await b.allow(a, c);
  assert.deepEqual(
    (await b.mail()).map(({ from }) => from),
    [c.node],
  );
});

test('copies of a home have a mailbox each, and meet only if they allow their own device', async (t) => {
  const a = createNode(t, url);
  const twin = createNode(t, url, { key: a.key });
  await a.allow();
  await assert.rejects(twin.send(a.node, hello), { kind: 'not-found' });
  await a.allow(a);
  assert.deepEqual(
    (await twin.allow(a)).map(({ node }) => node),
    [a.node],
  );
  await twin.send(a.node, hello);
  assert.deepEqual([(await a.mail()).length, (await twin.mail()).length], [1, 0]);
});

test('a request that is unsigned, changed, old or meant for another coordinator is refused', async (t) => {
  const [a, b] = await createPair(t, url);
  const letter = { path: `/v1/letters/${b.node}`, body: hello };
  const send = await signed(url, a, letter);
  for (const changes of [
    { authorization: '' },
    { authorization: (header) => header.replace(a.instance, b.instance) },
    { body: Buffer.from('another body') },
    { path: `/v1/letters/${a.node}` },
  ]) {
    assert.equal((await send(changes)).code, 'signature');
  }
  for (const [other, code] of [
    [{ coordinator: '0'.repeat(32) }, 'signature'],
    [{ host: 'example.org' }, 'signature'],
    [{ method: 'GET' }, 'signature'],
    [{ time: Date.now() - 200_000 }, 'clock'],
    [{ time: Date.now() + 200_000 }, 'clock'],
  ]) {
    assert.equal((await (await signed(url, a, { ...letter, ...other }))()).code, code);
  }
  assert.deepEqual(await b.mail(), []);
  const statuses = (await Promise.all([send(), send(), send()])).map(({ status }) => status);
  assert.deepEqual(statuses.toSorted(), [204, 401, 401]);
  assert.equal((await b.mail()).length, 1);
});

test('a malformed body is refused with its fault', async (t) => {
  for (const [body, message] of [
    ['{', /not JSON/],
    ['{"format":2}', /format/],
  ]) {
    const answer = await (
      await signed(url, createNode(t, url), { path: '/v1/announce', body: Buffer.from(body) })
    )();
    assert.equal(answer.status, 400);
    assert.match(answer.message, message);
  }
});

test('a device whose clock is a day off, or jumps, still works', async (t) => {
  const realNow = Date.now;
  let offMs = 86_400_000;
  t.mock.method(Date, 'now', () => realNow() + offMs);
  const [a, b] = await createPair(t, url);
  offMs = -offMs;
  await a.send(b.node, hello);
  assert.equal((await b.mail()).length, 1);
});

test('STUN answers on two ports, and goes on after garbage', async (t) => {
  const { stun: servers } = await createNode(t, url).describe();
  assert.equal(new Set(servers).size, 2);
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  t.after(() => socket.close());
  for (const server of servers) {
    const [host, port] = server.split(':');
    const request = stun.createMessage(stun.constants.STUN_BINDING_REQUEST);
    for (const datagram of [Buffer.alloc(0), Buffer.alloc(20), hello, request.toBuffer()])
      socket.send(datagram, Number(port), host);
    const answer = stun.decode((await once(socket, 'message'))[0]);
    assert.deepEqual(answer.transactionId, request.transactionId);
    assert.deepEqual(answer.getXorAddress(), socket.address());
  }
});
