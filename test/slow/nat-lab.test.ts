/** The real mesh, event log and coordinator, in the namespaces of test/support/nat-lab.ts. See docs/nat.md. */
import assert from 'node:assert/strict';
import { randomBytes, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { launchNode } from '../support/mesh-nodes.ts';
import { createLab, lacks, servers } from '../support/nat-lab.ts';
import { eventually, shenasctl } from '../support/stack.ts';

const natKinds = {
  none: 'none',
  open: 'endpoint-independent',
  restricted: 'endpoint-independent',
  symmetric: 'symmetric',
};
const relayed = ['restricted symmetric', 'symmetric restricted', 'symmetric symmetric'];

describe('the NAT lab', { skip: lacks('namespaces') }, () => {
  let lab, coordinator;
  const host = (...args) =>
    lab.run(lab.internet, [
      'env',
      `SHENAS_HOME=${join(lab.folder, 'host')}`,
      process.execPath,
      shenasctl,
      'coordinator',
      ...args,
    ]);
  before(() => {
    lab = createLab();
    [coordinator] = /http:\S+/.exec(host('up', '--host', servers[0], '--port', '0'));
  });
  after(() => {
    try {
      if (coordinator) host('down');
    } finally {
      lab?.close();
    }
  });

  /** Two new homes, in a mesh of their own, so that no third device can carry their events. */
  async function pair(t, devices, { coordinated = true } = {}) {
    const nodes = devices.map(({ netns }) => launchNode({ home: join(lab.folder, netns), netns }));
    t.after(() => Promise.all(nodes.map((node) => node.stop())));
    if (coordinated) await nodes[0].call('mesh.configure', { coordinator });
    const { ticket } = await nodes[0].call('mesh.invite', {});
    await nodes[1].call('mesh.join', { ticket });
    return nodes;
  }

  const holds = async (node, text) => (await node.payloads()).includes(text);

  /** Each writes an event. Both must end with the other's payload, and with the same logs. */
  async function converge(nodes, texts = [randomUUID(), randomUUID()]) {
    await Promise.all(nodes.map((node, index) => node.append(texts[index])));
    await eventually(
      async () => (await holds(nodes[0], texts[1])) && holds(nodes[1], texts[0]),
      'the events',
    );
    const [one, other] = await Promise.all(nodes.map((node) => node.call('event-log.holdings', {})));
    assert.deepEqual(one.heads, other.heads);
  }

  const peersOf = (nodes) =>
    Promise.all(nodes.map(async (node) => (await node.call('mesh.status', {})).peers[0]));
  const sync = (node) => node.call('mesh.sync', {});
  const natOf = async (node) => (await node.call('mesh.doctor', {})).nat.kind;

  /** Waits until each reaches the other by `path`, and at its entry in `hosts` if there is one. */
  async function awaitPath(nodes, path, hosts = [], nudge = () => null) {
    let peers;
    const isReached = (peer, index) =>
      peer?.online && peer.path === path && peer.endpoint?.split(':')[0] === hosts[1 - index];
    await eventually(async () => {
      await nudge();
      peers = await peersOf(nodes);
      return peers.every(isReached);
    }).catch((cause) => {
      throw new Error(`Expected the path ${path} to ${hosts}, not ${JSON.stringify(peers)}`, { cause });
    });
  }
  const publicHosts = (devices) => devices.map(({ publicHost }) => publicHost);

  test('all 16 pairs converge, 13 of them directly', { concurrency: 4 }, async (t) => {
    const kinds = Object.keys(natKinds);
    const pairs = kinds.flatMap((inviter) => kinds.map((guest) => [inviter, guest]));
    const sites = pairs.map((nats) => nats.map(lab.addDevice));
    const paths = [];
    const cover = (nats, index) =>
      t.test(`${nats[0]} invites ${nats[1]}`, async (t) => {
        const nodes = await pair(t, sites[index]);
        if (relayed.includes(nats.join(' '))) {
          // A cycle on both sides at once, so that `relay` means that a punch was tried and failed.
          await Promise.all(nodes.map(sync));
          await awaitPath(nodes, 'relay');
        } else {
          await awaitPath(nodes, 'punched', publicHosts(sites[index]));
        }
        await converge(nodes);
        assert.deepEqual(await Promise.all(nodes.map(natOf)), [natKinds[nats[0]], natKinds[nats[1]]]);
        const [{ path }] = await peersOf(nodes);
        t.diagnostic(path);
        paths.push(path);
      });
    await Promise.all(pairs.map(cover));
    assert.equal(paths.length, 16);
    assert.ok(paths.filter((path) => path === 'punched').length >= 13, paths.join());
  });

  describe('other networks', { concurrency: 3 }, () => {
    test('UDP blocked: the relay, and a punched path while the block is lifted', async (t) => {
      const router = lab.addRouter('restricted');
      const devices = [router.addDevice(), lab.addDevice('restricted')];
      router.impair('meta l4proto udp drop');
      const nodes = await pair(t, devices);
      await converge(nodes);
      await awaitPath(nodes, 'relay');
      assert.equal(await natOf(nodes[0]), 'udp-blocked');

      router.impair(null);
      await awaitPath(nodes, 'punched', publicHosts(devices), () => sync(nodes[0]));
      await converge(nodes);

      router.impair('meta l4proto udp drop');
      await converge(nodes);
      await awaitPath(nodes, 'relay');
    });

    test('with no coordinator, two devices meet again after both addresses change', async (t) => {
      const router = lab.addRouter('restricted');
      const devices = [router.addDevice(), router.addDevice()];
      const nodes = await pair(t, devices, { coordinated: false });
      await converge(nodes);
      const hosts = ['172.16.0.5', '172.16.0.6'];
      devices.forEach((device, index) => lab.move(device, hosts[index]));
      await converge(nodes);
      await awaitPath(nodes, 'local', hosts);
    });

    test('two devices behind one router use their local addresses', async (t) => {
      const router = lab.addRouter('restricted');
      const devices = [router.addDevice(), router.addDevice()];
      const nodes = await pair(t, devices);
      await awaitPath(nodes, 'local', [devices[0].host, devices[1].host]);
      await converge(nodes);
    });

    test('a punched path gives way to a local one that appears', async (t) => {
      const devices = [lab.addDevice('restricted'), lab.addDevice('restricted')];
      const nodes = await pair(t, devices);
      await awaitPath(nodes, 'punched', publicHosts(devices));
      await awaitPath(nodes, 'local', lab.wire(...devices));
      await converge(nodes);
    });

    test('with 10% loss, 3 MB cross a punched path each way', async (t) => {
      const router = lab.addRouter('restricted');
      const devices = [router.addDevice(), lab.addDevice('restricted')];
      router.impair('numgen random mod 10 == 0 jump lose');
      const nodes = await pair(t, devices);
      await awaitPath(nodes, 'punched', publicHosts(devices), () => sync(nodes[0]));
      const texts = nodes.map(() => randomBytes(2_250_000).toString('base64'));
      await converge(nodes, texts);
      // 6 MB are over 4,000 datagrams. Had they gone through the relay, hardly any would have been lost.
      assert.ok(router.lostDatagrams() > 200, `${router.lostDatagrams()} datagrams were lost`);
    });
  });
});
