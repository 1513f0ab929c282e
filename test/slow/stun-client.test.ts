import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { host, newKey, startNode } from '../network/support.ts';
import { coturnCommand, createLab, lacks, servers } from '../support/nat-lab.ts';
import { eventually } from '../support/stack.ts';

test('coturn on loopback tells the client its own address', { skip: lacks('coturn') }, async (t) => {
  const probe = createSocket('udp4').bind(0, host);
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const folder = mkdtempSync(join(tmpdir(), 'shenas-coturn-'));
  const [command, ...args] = coturnCommand(folder, host, port);
  const coturn = spawn(command, args, { stdio: 'ignore' });
  const ended = once(coturn, 'exit');
  t.after(async () => {
    coturn.kill('SIGKILL');
    await ended;
    rmSync(folder, { recursive: true });
  });

  const { network } = await startNode(t, newKey(), [], { stunServers: () => [`${host}:${port}`] });
  await eventually(async () => (await network.diagnose()).kind === 'none');
  assert.deepEqual(network.endpoints().public, [{ host, port: network.port }]);
});

describe('coturn beyond a NAT', { skip: lacks('namespaces', 'coturn') }, () => {
  const script = join(import.meta.dirname, '..', 'support', 'nat-lab-stun.ts');
  let lab, stun;
  before(async () => {
    lab = createLab();
    stun = await Promise.all(servers.slice(1).map(lab.startCoturn));
  });
  after(() => lab?.close());
  const ask = ({ netns }, asked = stun) => JSON.parse(lab.run(netns, [process.execPath, script, ...asked]));

  const kinds = { none: 'none', open: 'endpoint-independent', restricted: 'endpoint-independent' };
  for (const [nat, kind] of Object.entries(kinds))
    test(`${nat}: one public address, with the port kept`, () => {
      const device = lab.addDevice(nat);
      const { port, ...learnt } = ask(device);
      assert.deepEqual(learnt, {
        kind,
        local: [{ host: device.host, port }],
        public: [{ host: device.publicHost, port }],
      });
    });

  test('symmetric: a port for each server, which one server cannot show', () => {
    const device = lab.addDevice('symmetric');
    const learnt = ask(device);
    assert.equal(learnt.kind, 'symmetric');
    assert.deepEqual(
      learnt.public.map((seen) => seen.host),
      [device.publicHost, device.publicHost],
    );
    assert.equal(ask(device, stun.slice(1)).kind, 'unknown');
  });

  test('UDP blocked: no public address', () => {
    const router = lab.addRouter('restricted');
    router.impair('meta l4proto udp drop');
    const learnt = ask(router.addDevice());
    assert.deepEqual([learnt.kind, learnt.public], ['udp-blocked', []]);
  });
});
