import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import stun from 'stun';
import { host, newKey, openUdp, startNode } from './support.ts';

/** A STUN server that claims to see `seen`, after losing the first `loses` requests. */
async function startServer(t, seen, { loses = 0, alter = (answer) => answer } = {}) {
  const { socket, port, received } = await openUdp(t);
  socket.on('message', (request, from) => {
    if (received.length <= loses) return;
    const answer = stun.createMessage(
      stun.constants.STUN_BINDING_RESPONSE,
      stun.decode(request).transactionId,
    );
    answer.addXorAddress(seen?.host ?? from.address, seen?.port ?? from.port);
    socket.send(alter(answer.toBuffer()), from.port, from.address);
  });
  return `${host}:${port}`;
}

describe('addresses', { concurrency: true }, () => {
  const seen = { host: '198.18.0.2', port: 4000 };
  const cases = [
    ['none', 'its own address', [[null]], /no NAT/],
    ['endpoint-independent', 'one address, after a loss', [[seen], [seen, { loses: 1 }]], /198.18.0.2:4000/],
    ['symmetric', 'two ports', [[seen], [{ ...seen, port: 4001 }]], /relay/],
    ['unknown', 'one answer from beyond the NAT', [[seen], [null]], /two STUN servers/],
    ['unknown', 'no server', [], /No STUN server has told/],
    ['unknown', 'a cut answer', [[seen, { alter: (answer) => answer.subarray(0, 26) }]], /without an IPv4/],
    ['udp-blocked', 'silence', [[seen, { loses: Infinity }]], /did not answer/],
    [
      'udp-blocked',
      'answers to other requests',
      [[seen, { alter: (answer) => answer.fill(0, 8, 20) }]],
      /UDP/,
    ],
  ];
  for (const [kind, evidence, answers, explanation] of cases)
    test(`the NAT is ${kind}, given ${evidence}`, async (t) => {
      const servers = await Promise.all(answers.map((answer) => startServer(t, ...answer)));
      const { network } = await startNode(t, newKey(), [], { stunServers: () => servers });
      assert.match((await network.diagnose()).explanation, explanation);
      assert.equal(network.nat(), kind);
    });

  test('two names of one server are one opinion', async (t) => {
    const server = await startServer(t, seen);
    const stunServers = () => [server, server.replace(host, 'localhost'), 'no port'];
    const { network } = await startNode(t, newKey(), [], { stunServers });
    assert.equal((await network.diagnose()).kind, 'unknown');
    assert.deepEqual(network.endpoints().public, [seen]);
  });

  test('a confined device announces and dials no other address', async (t) => {
    const elsewhere = await openUdp(t, '127.0.0.2');
    const peer = newKey();
    const stunServers = () => [`127.0.0.2:${elsewhere.port}`];
    const { network } = await startNode(t, newKey(), [peer], { stunServers });
    const endpoints = [{ host: '127.0.0.2', port: elsewhere.port }];
    network.learn(`${peer.id}.00000001`, { local: endpoints, public: endpoints });
    assert.match((await network.diagnose()).explanation, /outside SHENAS_MESH_HOST/);
    assert.equal(await network.connect(`${peer.id}.00000001`), null);
    assert.deepEqual(elsewhere.received, []);
    assert.deepEqual(network.endpoints(), { local: [{ host, port: network.port }], public: [] });
  });

  test('the preferred port is taken if it is free', async (t) => {
    const first = (await startNode(t, newKey(), [])).network;
    const onSamePort = async () => (await startNode(t, newKey(), [], { preferredPort: first.port })).network;
    assert.notEqual((await onSamePort()).port, first.port);
    await first.close();
    assert.equal((await onSamePort()).port, first.port);
  });

  test('an address that cannot be bound is refused with its cure', async (t) => {
    const start = startNode(t, newKey(), [], { confineTo: 'localhost' });
    await assert.rejects(start, { kind: 'invalid', message: /Set SHENAS_MESH_HOST/ });
  });
});
