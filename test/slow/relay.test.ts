import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';
import { countLetters, pairNodes, useNodes } from '../mesh/support.ts';
import { startCoordinator } from '../support/coordinator.ts';
import { eventually } from '../support/stack.ts';

const megabyte = 1024 * 1024;

test('two devices that are never on together exchange more than a mailbox holds', async (t) => {
  const coordinator = await startCoordinator(t, { limits: { pairBytes: 8 * megabyte } });
  const { start } = useNodes(t);
  const visit = async (name, work = () => undefined) => {
    const node = start(name, name === 'b' ? { CLOCK_SKEW_MS: -24 * 3600 * 1000 } : {});
    await work(node);
    const status = await node.call('mesh.sync');
    const { events } = await node.call('event-log.status');
    await node.stop();
    return { ...status, events };
  };

  const [a, b] = [start('a'), start('b')];
  await a.call('mesh.configure', { coordinator: coordinator.url });
  assert.equal((await pairNodes(a, b)).coordinator, coordinator.url);
  await b.call('mesh.sync');
  await eventually(async () => (await countLetters(coordinator)).messages === 0, 'no mail left by pairing');
  await Promise.all([a.stop(), b.stop()]);

  // One write of 18 MB: none of it counts until all of it has arrived.
  const texts = Array.from({ length: 6 }, () => randomBytes(1.5 * megabyte).toString('hex'));
  const writer = await visit('a', (node) => node.append(...texts));
  assert.partialDeepStrictEqual(writer.peers, [{ path: 'relay', online: false, behind: 6 }]);
  const reader = await visit('b', (node) => node.append('from b'));
  assert.equal(reader.events, 3);

  await coordinator.down();
  await coordinator.up();
  let visits = 0;
  do {
    assert.ok(++visits <= 3, 'each visit moves a mailbox full');
    await visit('a');
  } while ((await visit('b')).events < 9);

  for (const name of ['a', 'b', 'a']) {
    const node = start(name);
    const { peers } = await node.call('mesh.sync');
    assert.partialDeepStrictEqual(peers, [{ behind: 0, ahead: 0 }]);
    assert.deepEqual(await node.payloads(), [...texts, 'from b'].sort());
    await node.stop();
  }
  assert.ok((await countLetters(coordinator)).bytes < 2000);
});
