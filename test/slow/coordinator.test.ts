import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { getCACertificates, setDefaultCACertificates } from 'node:tls';
import { promisify } from 'node:util';
import { createNode, createPair, signed } from '../coordinator/support.ts';
import { startCluster } from '../support/cluster.ts';
import { startCoordinator } from '../support/coordinator.ts';
import { processesOf } from '../stack/processes.ts';
import { createDevice, eventually, startStack } from '../support/stack.ts';

const run = promisify(execFile);
const hello = Buffer.from('a body that no log may hold');

test('records, letters and used nonces survive a restart, and no log holds a body', async (t) => {
  const coordinator = await startCoordinator(t, { settings: { stunHost: '127.0.0.3' } });
  const { url } = coordinator;
  const [a, b] = await createPair(t, url);
  const send = await signed(url, a, { path: `/v1/letters/${b.node}`, body: hello });
  assert.equal((await send()).status, 204);
  const described = await a.describe();
  assert.equal((await coordinator.run('down')).stdout, 'Stopped the coordinator.\n');
  await assert.rejects(a.describe(), { kind: 'unavailable' });
  assert.equal(await coordinator.up(), url);
  assert.deepEqual(await a.describe(), described);
  assert.equal((await send()).code, 'replay');
  assert.equal((await a.allow(b))[0].waiting, 1);
  assert.deepEqual((await b.mail())[0].sealed, hello);

  const logs = globSync(join(coordinator.folder, 'service-logs', '*')).map((file) =>
    readFileSync(file, 'utf8'),
  );
  assert.equal(logs.length, 6);
  for (const secret of [hello.toString(), hello.toString('base64'), a.key.id])
    assert.ok(!logs.join().includes(secret));

  await t.test("coturn's client gets its address from both STUN ports", async () => {
    for (const port of (await coordinator.status()).stunPorts) {
      const args = ['-p', String(port), '-L', '127.0.0.7', '127.0.0.3'];
      const { stdout } = await run('turnutils_stunclient', args, { timeout: 30_000 });
      assert.match(stdout, /UDP reflexive addr: 127\.0\.0\.7:\d+/);
    }
  });

  await t.test('a second `up` changes nothing, and refuses other settings', async () => {
    assert.equal(await coordinator.up(), url);
    const { code, stderr } = await coordinator.run('coordinator', 'up', '--host', '127.0.0.2');
    assert.equal(code, 1);
    assert.match(stderr, /already running .* with other settings/);
  });

  await t.test('a killed nats-server comes back with the letters and the nonces', async () => {
    const again = await signed(url, a, { path: `/v1/letters/${b.node}`, body: hello });
    assert.equal((await again()).status, 204);
    process.kill((await coordinator.status()).services[0].pid, 'SIGKILL');
    assert.equal((await eventually(() => b.mail().catch(() => null))).length, 2);
    assert.equal((await again()).code, 'replay');
  });

  await t.test('clients carry on after the coordinator loses its state', async () => {
    const after = (await b.mail()).at(-1).id;
    await coordinator.down();
    rmSync(join(coordinator.folder, 'state', 'jetstream'), { recursive: true });
    await coordinator.up();
    assert.deepEqual(await b.mail(), []);
    await a.send(b.node, hello);
    assert.equal((await b.receive({ after, waitMs: 0 })).length, 1);
  });
});

test('over TLS, letters and records expire, and a client announces again by itself', async (t) => {
  const { scratch } = createDevice(t);
  const [cert, key] = [join(scratch, 'cert.pem'), join(scratch, 'key.pem')];
  const request = 'req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  await run('openssl', [...request.split(' '), '-out', cert, '-keyout', key]);
  const limits = { letterSeconds: 3, recordSeconds: 3 };
  const { url } = await startCoordinator(t, { args: ['--tls-cert', cert, '--tls-key', key], limits });
  assert.match(url, /^https:/);
  await assert.rejects(createNode(t, url).describe(), { kind: 'unavailable', message: /self-signed/ });
  const trusted = getCACertificates();
  setDefaultCACertificates([readFileSync(cert, 'utf8')]);
  t.after(() => setDefaultCACertificates(trusted));

  const [a, b] = await createPair(t, url);
  await a.send(b.node, hello);
  assert.equal((await b.mail()).length, 1);
  await eventually(async () => (await a.allow(b)).length === 0);
  await assert.rejects(a.send(b.node, hello), { kind: 'not-found' });
  await eventually(async () => (await b.mail()).length === 0);
  assert.equal((await a.allow(b)).length, 1);
  await assert.rejects(createNode(t, url).mail(), { kind: 'not-found', message: /Announce it first/ });
});

test('two copies on a cluster of three share records, wake-ups and nonces', async (t) => {
  const { urls } = await startCluster(t);
  const settings = { nats: { urls, replicas: 3 } };
  const one = await startCoordinator(t, { settings });
  const other = await startCoordinator(t, { settings });
  const [a, b] = await createPair(t, one.url, other.url);
  const poll = b.receive({ after: 0, waitMs: 50_000, signal: AbortSignal.timeout(40_000) });
  await eventually(async () => (await a.allow(b))[0].online);
  await a.send(b.node, Buffer.alloc(512 * 1024));
  assert.equal((await poll)[0].sealed.length, 512 * 1024);

  // As behind one name: the other copy takes what is signed for the first one's URL.
  const send = await signed(one.url, a, { path: `/v1/letters/${b.node}`, body: hello });
  await other.down();
  const { port } = new URL(other.url);
  await other.run('coordinator', 'up', '--port', port, '--stun-port', '0', '--public-url', one.url);
  await assert.rejects(b.mail(), { message: /signature does not fit/ });
  assert.equal((await send({ url: other.url })).status, 204);
  assert.equal((await send()).code, 'replay');
});

test('bad settings are named, and nothing is left running', async (t) => {
  const host = createDevice(t);
  const missing = join(host.scratch, 'missing.pem');
  for (const [args, message] of [
    [['--host', 'localhost'], /host: expected an IP address/],
    [['--stun-port', '5,5'], /two that differ/],
    [['--tls-cert', missing], /go together/],
    [['--tls-cert', missing, '--tls-key', missing], /Cannot use the TLS certificate/],
  ]) {
    assert.match((await host.run('coordinator', 'up', '--port', '0', ...args)).stderr, message);
  }
  writeFileSync(join(host.home, 'coordinator', 'settings.json'), '{"format":1,"limits":{"pairByte":1}}');
  assert.match((await host.run('coordinator', 'up', '--port', '0')).stderr, /settings\.json: .*pairByte/);
  assert.match((await host.run('coordinator', 'status')).stderr, /No coordinator is running/);
});

test('a coordinator runs beside a device, and `down` stops both', async (t) => {
  const device = await startStack(t, { folder: 'a hôme' });
  await device.succeed('coordinator', 'up', '--port', '0');
  const hosted = JSON.parse(await device.succeed('coordinator', 'status', '--json'));
  for (const { services } of [hosted, await device.status()]) {
    assert.deepEqual(
      services.filter(({ status }) => status !== 'online'),
      [],
    );
  }
  assert.match(await device.succeed('coordinator', 'logs', 'relay'), /relay info ready/);
  assert.equal(await device.succeed('down'), 'Stopped the coordinator.\nStopped shenas.\n');
  assert.deepEqual(processesOf(device), []);
});
