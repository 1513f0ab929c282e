import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { describe, test } from 'node:test';
import { maxFrameBytes } from '../../services/mesh/network/link.ts';
import { eventually } from '../support/stack.ts';
import { dial, newKey, nextFrame, openWire, startNode, startPair } from './support.ts';

async function linked(t) {
  const [a, b] = await startPair(t);
  const near = await dial(a, b);
  return { a, b, near, far: await eventually(() => b.links[0]) };
}

async function assertCarries(one, other) {
  await Promise.all([one.send(Buffer.from('there')), other.send(Buffer.from('back'))]);
  assert.equal(String(await nextFrame(other)), 'there');
  assert.equal(String(await nextFrame(one)), 'back');
}

describe('links', { concurrency: true }, () => {
  for (const role of ['leader', 'follower']) {
    const pair = async (t) => (role === 'leader' ? startPair(t) : (await startPair(t)).toReversed());

    test(`a probe from the ${role} makes a link at a node that has learnt nothing`, async (t) => {
      const [a, b] = await pair(t);
      const link = await dial(a, b);
      const far = await eventually(() => b.links[0]);
      assert.deepEqual([link.node, link.path, far.node, far.path], [b.node, 'local', a.node, 'local']);
      await assertCarries(link, far);
      assert.equal(await a.network.connect(b.node), link);
      assert.deepEqual(a.calls, [b.node]);
    });

    for (const dialler of ['survivor', 'restarted'])
      test(`a ${role} that crashed is linked again when the ${dialler} node speaks`, async (t) => {
        const [crashed, survivor] = await pair(t);
        const wire = await openWire(t, crashed.network.port);
        const stale = await dial(survivor, crashed, wire.port);
        await eventually(() => crashed.links[0]);
        wire.cut = true;
        await crashed.network.close();
        const restarted = await startNode(t, crashed.key, [survivor.key], { preferredPort: wire.target });
        wire.target = restarted.network.port;
        wire.cut = false;
        if (dialler === 'survivor') await stale.send(Buffer.from('lost'));
        else await dial(restarted, survivor, wire.port);
        await eventually(() => survivor.links[1] && restarted.links[0]);
        assert.equal(await nextFrame(stale), undefined);
        await assertCarries(survivor.links[1], restarted.links[0]);
        assert.deepEqual([survivor.links.length, restarted.links.length], [2, 1]);
      });

    test(`a link follows a ${role} whose address has changed`, async (t) => {
      const [moved, other] = await pair(t);
      const [before, after] = [await openWire(t, other.network.port), await openWire(t, other.network.port)];
      const stale = await dial(moved, other, before.port);
      await eventually(() => other.links[0]);
      before.cut = true;
      await dial(moved, other, after.port);
      await stale.send(Buffer.from('lost'));
      await eventually(() => moved.links[1] && other.links[1]);
      assert.equal(other.links[1].endpoint.port, after.port);
      await assertCarries(moved.links[1], other.links[1]);
    });
  }

  test('two nodes that dial at once get one link', async (t) => {
    const [a, b] = await startPair(t);
    const [near, again, far] = await Promise.all([dial(a, b), dial(a, b), dial(b, a)]);
    assert.equal(near, again);
    await assertCarries(near, far);
    assert.deepEqual([a.links.length, b.links.length, a.calls.length], [1, 1, 1]);
  });

  test('copies of one home link with each other, and each with a third device', async (t) => {
    const [shared, third] = [newKey(), newKey()];
    const original = await startNode(t, shared, [third]);
    const copy = await startNode(t, shared, [third], { instance: '00000002' });
    const other = await startNode(t, third, [shared]);
    const links = await Promise.all([dial(original, copy), dial(other, original), dial(other, copy)]);
    assert.deepEqual(
      links.map(({ node }) => node),
      [copy.node, original.node, copy.node],
    );
    assert.equal(await original.network.connect(original.node), null);
  });

  test('a close delivers what was sent, ends the frames and refuses more', async (t) => {
    const { a, b, near, far } = await linked(t);
    await near.send(Buffer.from('last words'));
    near.close();
    assert.deepEqual((await Array.fromAsync(far.frames)).map(String), ['last words']);
    for (const link of [near, far]) await assert.rejects(link.send(Buffer.of(1)), { kind: 'unavailable' });
    const next = await b.network.connect(a.node);
    await assertCarries(next, await eventually(() => a.links[1]));
  });

  test('a link whose peer has vanished closes', async (t) => {
    const [a, b] = await startPair(t);
    const wire = await openWire(t, b.network.port);
    const link = await dial(a, b, wire.port);
    wire.cut = true;
    await link.send(Buffer.of(1));
    assert.deepEqual(await Array.fromAsync(link.frames), []);
  });

  test('a node that is nowhere is given up', async (t) => {
    const [a, b] = await startPair(t);
    assert.equal(await a.network.connect(b.node), null);
  });

  test('a revoked device loses its link and gets no other', async (t) => {
    const { a, b, far } = await linked(t);
    a.peers.delete(b.key.id);
    a.network.dropStrangers();
    assert.deepEqual(await Array.fromAsync(far.frames), []);
    assert.equal(await dial(b, a), null);
    assert.equal(await dial(a, b), null);
  });
});

test('frames of every size arrive whole and in order, and a larger one is refused', async (t) => {
  const { near, far } = await linked(t);
  const frames = [0, 1, 65_535, 65_536, 65_537, maxFrameBytes, 2].map((size) => randomBytes(size));
  const sent = Promise.all(frames.map((frame) => near.send(frame)));
  for (const frame of frames) assert.ok(frame.equals(await nextFrame(far)));
  await sent;
  await assert.rejects(near.send(Buffer.allocUnsafe(maxFrameBytes + 1)), { kind: 'limit' });
  assert.ok(far.traffic().received > maxFrameBytes);
});

test('a reader that stops holds its sender back, but not the other direction', async (t) => {
  const { near, far } = await linked(t);
  const megabyte = Buffer.alloc(2 ** 20);
  let accepted = 0;
  const sent = Promise.all(Array.from({ length: 24 }, () => near.send(megabyte).then(() => accepted++)));
  await eventually(() => far.traffic().received > 6 * 2 ** 20);
  for (let trips = 0; trips < 20; trips++) {
    await far.send(megabyte);
    await nextFrame(near);
  }
  assert.ok(accepted <= 8, `${accepted} frames were accepted`);
  for (let read = 0; read < 24; read++) await nextFrame(far);
  await sent;
});
