import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { describe, test } from 'node:test';
import { decodeTicket } from '../../services/mesh/pairing/ticket.ts';
import { eventually } from '../support/stack.ts';
import { idOf, pairNodes, useNodes } from './support.ts';

const day = 24 * 3600 * 1000;
const holds = (node, ...texts) =>
  eventually(async () => String(await node.payloads()) === String(texts), texts);

describe('devices on one network, with no coordinator', { concurrency: true }, () => {
  test('pair, bring their data along, push new events, and meet again after a restart', async (t) => {
    const { start } = useNodes(t);
    const [a, b] = [start('a'), start('b')];
    await a.call('mesh.rename', { name: 'laptop' });
    await Promise.all([a.append('a1'), b.append('b1')]);
    assert.equal((await pairNodes(a, b, 'desk')).inviter.name, 'laptop');
    const { peers, warnings } = await b.call('mesh.sync');
    assert.deepEqual(await b.payloads(), ['a1', 'b1']);
    assert.deepEqual(warnings, []);
    assert.partialDeepStrictEqual(peers, [
      { name: 'laptop', path: 'local', online: true, behind: 0, ahead: 0 },
    ]);
    assert.deepEqual(
      (await a.call('mesh.devices')).map(({ name }) => name),
      ['laptop', 'desk'],
    );

    await a.append('a2');
    await holds(b, 'a1', 'a2', 'b1');

    await eventually(async () => (await a.call('mesh.status')).peers[0].behind === 0);
    await b.kill();
    await a.append('a3');
    assert.equal((await a.call('mesh.status')).peers[0].behind, 1);
    await holds(start('b'), 'a1', 'a2', 'a3', 'b1');
  });

  test('a ticket works once, for ten minutes of the inviter, and not when mistyped', async (t) => {
    const { start } = useNodes(t);
    const [a, b, c] = [start('a'), start('b'), start('c')];
    await a.append('private');
    const { ticket } = await a.call('mesh.invite');
    await assert.rejects(a.call('mesh.join', { ticket }), /This device made that ticket/);
    await assert.rejects(b.call('mesh.join', { ticket: ticket.slice(0, -3) }), /cut short or mistyped/);
    await assert.rejects(b.call('mesh.join', { ticket: 'hello' }), /not a ticket/);
    assert.deepEqual(decodeTicket(ticket.replace(/.{60}/g, '$&\r\n')), decodeTicket(ticket));

    await b.call('mesh.join', { ticket });
    await assert.rejects(c.call('mesh.join', { ticket }), /ticket has been used/);
    await assert.rejects(b.call('mesh.join', { ticket }), /ticket has been used/);

    const late = await a.call('mesh.invite');
    await a.skew(11 * 60_000);
    await assert.rejects(c.call('mesh.join', { ticket: late.ticket }), /did not answer.*10 minutes/);
    assert.deepEqual(await c.payloads(), []);
    assert.equal((await c.call('mesh.devices')).length, 1);
    assert.equal((await a.call('mesh.devices')).length, 2);
  });

  test('a revoked device gets nothing, gives nothing, and cannot pair again', async (t) => {
    const { start } = useNodes(t);
    const [a, b, c] = [start('a'), start('b'), start('c')];
    await pairNodes(a, b);
    await pairNodes(a, c, 'lost');
    await c.append('before');
    await Promise.all([holds(a, 'before'), holds(b, 'before')]);

    assert.equal((await a.call('mesh.revoke', { device: 'lost' })).revoked, true);
    await eventually(async () => (await b.call('mesh.devices')).some(({ revoked }) => revoked));
    await Promise.all([a.append('secret'), c.append('after')]);
    const [, status] = await Promise.all([b.call('mesh.sync'), c.call('mesh.sync')]);
    assert.deepEqual(
      status.peers.filter(({ online }) => online),
      [],
    );
    assert.deepEqual(await c.payloads(), ['after', 'before']);
    for (const node of [a, b]) assert.deepEqual(await node.payloads(), ['before', 'secret']);
    await assert.rejects(pairNodes(b, c), /was revoked/);
    await assert.rejects(a.call('mesh.revoke', { device: await idOf(a) }), /cannot revoke itself/);
  });

  test('a clock a day off is warned of on both sides, and sync goes on', async (t) => {
    const { start } = useNodes(t);
    const [a, b] = [start('a'), start('b', { CLOCK_SKEW_MS: day })];
    await pairNodes(a, b);
    await b.append('early');
    assert.match(String((await a.call('mesh.sync')).warnings), /24 hours ahead/);
    await a.append('later');
    assert.match(String((await b.call('mesh.sync')).warnings), /24 hours behind/);
    const rows = (await b.call('event-log.read', { after: {} })).filter(({ kind }) => kind === 'rows');
    const writers = rows.toSorted((x, y) => x.header.time - y.header.time).map(({ header }) => header.device);
    assert.deepEqual(writers, [await idOf(b), await idOf(a)]);
  });

  test('a cloned home syncs beside its original, with no fork', async (t) => {
    const { start, homeOf } = useNodes(t);
    const [a, first] = [start('a'), start('b')];
    await pairNodes(a, first);
    await first.append('old');
    await first.call('mesh.sync');
    await first.stop();
    cpSync(homeOf('b'), homeOf('clone'), { recursive: true });
    const [b, clone] = [start('b'), start('clone')];
    await Promise.all([b.append('by the original'), clone.append('by the clone')]);
    for (const node of [a, b, clone]) {
      await holds(node, 'by the clone', 'by the original', 'old');
      assert.deepEqual(await node.call('event-log.forks'), []);
    }
  });
});
