import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { homeAt } from '../../lib/home.ts';
import { decodeTicket, encodeTicket } from '../../services/mesh/pairing/ticket.ts';
import { eventually } from '../support/stack.ts';
import { pairNodes, useNodes } from './support.ts';

const stateOf = ({ home }) => JSON.parse(readFileSync(join(homeAt(home).state, 'mesh.json'), 'utf8'));
const countOnline = async (node) =>
  (await node.call('mesh.status')).peers.filter(({ online }) => online).length;

/** Describes itself as a coordinator, and answers nothing else. */
async function startHangingCoordinator(t) {
  const description = { format: 1, id: '0'.repeat(32), stunPorts: [], limits: { letterBytes: 65_536 } };
  const server = createServer(({ url }, response) => {
    if (url === '/v1/describe') response.end(JSON.stringify({ ...description, now: Date.now() }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

describe('a mesh with parts that are off', { concurrency: true }, () => {
  test('events that could not be stored are warned of, and come with the next sync', async (t) => {
    const { start } = useNodes(t);
    const [a, b] = [start('a'), start('b')];
    await pairNodes(a, b);
    await b.call('mesh.sync');
    const { staging } = homeAt(b.home);
    renameSync(staging, `${staging}.away`);
    await a.append('kept');
    await eventually(async () => /could not be stored/.test((await b.call('mesh.status')).warnings));
    renameSync(`${staging}.away`, staging);
    assert.deepEqual((await b.call('mesh.sync')).warnings, []);
    assert.deepEqual(await b.payloads(), ['kept']);
  });

  test('a coordinator that hangs stops neither pairing nor sync on one network', async (t) => {
    const { start } = useNodes(t);
    const [a, b] = [start('a'), start('b')];
    const coordinator = await startHangingCoordinator(t);
    await a.append('a1');
    await a.call('mesh.configure', { coordinator });
    await pairNodes(a, b);
    const { warnings } = await b.call('mesh.sync');
    assert.deepEqual(await b.payloads(), ['a1']);
    assert.match(String(warnings), /Until the coordinator answers/);
  });

  test('a ticket outlasts a crash of the inviter, and the members then find each other', async (t) => {
    const { start } = useNodes(t);
    const [first, b, c] = [start('a'), start('b'), start('c')];
    await pairNodes(first, b);
    await b.call('mesh.sync');
    const { ticket } = await first.call('mesh.invite');
    await Promise.all([first.kill(), b.stop()]);
    const a = start('a');
    await a.call('mesh.status');
    await c.call('mesh.join', { ticket });
    await c.call('mesh.sync');
    // It was off when c joined, and no beacon or coordinator tells it where c is.
    const late = start('b');
    await eventually(async () => (await countOnline(late)) === 2);
  });

  test('a sync finds a peer whose home was restored', async (t) => {
    const { start, homeOf } = useNodes(t);
    const [a, b] = [start('a'), start('b')];
    await pairNodes(a, b);
    await b.call('mesh.sync');
    await b.stop();
    cpSync(homeOf('b'), homeOf('restored'), { recursive: true });
    await start('restored').append('restored');
    await a.call('mesh.sync');
    assert.deepEqual(await a.payloads(), ['restored']);
  });

  test('a device with no peer binds no port, and outlives a ticket whose key is no key', async (t) => {
    const { start } = useNodes(t);
    const [a, b] = [start('a'), start('b')];
    await b.call('mesh.sync');
    assert.equal((await b.call('mesh.doctor')).nat.kind, 'unknown');
    assert.equal(stateOf(b).port, 0);

    const ticket = { ...decodeTicket((await a.call('mesh.invite')).ticket), key: '02'.padEnd(64, '0') };
    await assert.rejects(b.call('mesh.join', { ticket: encodeTicket(ticket) }), /is not a device key/);
    assert.equal((await b.call('mesh.devices')).length, 1);
  });
});
