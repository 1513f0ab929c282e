import assert from 'node:assert/strict';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { ensureOwnCertificate, ownCertificateFiles } from '../../cli/stack/own-certificate.ts';
import { flagsToServing } from '../../cli/stack/serving-flags.ts';
import { readAuthority } from '../../lib/serving.ts';
import { openGateway, temporaryHome } from './support.ts';

// Another address of the loopback interface stands in for the network's.
const host = '127.0.0.2';
const onLinux = { skip: process.platform !== 'linux' && 'Only Linux has 127.0.0.2 by default.' };

async function get(url, options = {}) {
  const request = (url.startsWith('https') ? https : http).get(url, { agent: false, ...options });
  const [response] = await once(request, 'response');
  return { status: response.statusCode, body: await text(response) };
}

async function serve(t, flags, home = temporaryHome(t)) {
  t.mock.method(console, 'error', () => undefined);
  const serving = await flagsToServing(home, flags);
  return { ...(await openGateway(t, {}, { home, serving })), serving };
}

test('a host is served over TLS that its own authority vouches for, beside loopback', onLinux, async (t) => {
  const { url, localUrl, serving, home, stop } = await serve(t, { host });
  assert.match(url, /^https:\/\/127\.0\.0\.2:\d+$/);
  await assert.rejects(get(`${url}/api/health`), /self-signed/);
  const { body: ca } = await get(`${localUrl}/certificate.crt`);
  assert.ok(new X509Certificate(ca).ca && !ca.includes('KEY'));
  assert.equal(readFileSync(serving.tls.key, 'utf8').match(/BEGIN PRIVATE KEY/g).length, 1);

  assert.equal((await get(`${url}/api/health`, { ca, headers: { origin: url } })).status, 200);
  assert.equal(
    (await get(`${url}/api/health`, { ca, headers: { origin: 'https://other.test' } })).status,
    403,
  );
  assert.equal((await get(`${url}/api/status`, { ca })).status, 401);
  assert.equal((await get(`${localUrl}/api/health`, { headers: { host: 'other.test' } })).status, 403);

  assert.equal(await ensureOwnCertificate(home, host), false);
  assert.equal(await ensureOwnCertificate(home, 'another.test'), true);

  const silent = connect(Number(new URL(url).port), host).on('error', () => undefined);
  await once(silent, 'connect');
  await stop();
  silent.destroy();
});

test("the person's own certificate names the links, and a renewal needs no restart", onLinux, async (t) => {
  const [issuer, home] = [temporaryHome(t), temporaryHome(t)];
  const file = join(home.root, 'mine.pem');
  const issue = async (name) => {
    await ensureOwnCertificate(issuer, name);
    copyFileSync(ownCertificateFiles(issuer).cert, file);
    return { ca: readAuthority(file).toString(), servername: name };
  };
  const first = await issue('cupboard.test');
  const { url, localUrl } = await serve(t, { host, tlsCert: file, tlsKey: file }, home);
  const { hostname, port } = new URL(url);
  const health = `https://${host}:${port}/api/health`;
  assert.equal(hostname, 'cupboard.test');
  assert.equal((await get(`${localUrl}/certificate.crt`)).status, 404);

  writeFileSync(file, 'half written');
  assert.equal((await get(health, first)).status, 200);
  assert.equal((await get(health, await issue('attic.test'))).status, 200);
});

test('behind a proxy the public name is taken, whether or not the proxy keeps it', async (t) => {
  const { url, localUrl, signInLink } = await serve(t, { publicUrl: 'https://Shenas.test/' });
  assert.equal(url, 'https://shenas.test');
  assert.ok(signInLink().startsWith(`${url}/#`) && signInLink({ local: true }).startsWith(localUrl));
  for (const [headers, status] of [
    [{ host: 'shenas.test', origin: url }, 200],
    [{ origin: url }, 200],
    [{ host: 'shenas.test', origin: 'http://shenas.test' }, 403],
    [{ host: 'other.test' }, 403],
  ])
    assert.equal((await get(`${localUrl}/api/health`, { headers })).status, status, JSON.stringify(headers));
});

test('in the clear, when told to, a name that could be a stranger’s is refused', onLinux, async (t) => {
  const { url } = await serve(t, { host, allowHttp: true });
  assert.equal((await get(`${url}/api/health`, { headers: { origin: url } })).status, 200);
  assert.equal((await get(`${url}/api/health`, { headers: { host: 'other.test' } })).status, 403);
});

test('flags that cannot work are refused with their cure', async (t) => {
  const home = temporaryHome(t);
  for (const [flags, message] of [
    [{ host: '192.0.2.77' }, /not an address of this machine\. Give --host one of: .*0\.0\.0\.0/],
    [{ host: '' }, /not an address/],
    [{ host, tlsCert: 'a.pem' }, /go together/],
    [{ tlsCert: 'a.pem', tlsKey: 'b.pem' }, /Add --host/],
    [{ host, tlsCert: 'a.pem', tlsKey: 'b.pem' }, /Cannot serve with .*a\.pem/],
    [{ publicUrl: 'https://shenas.test/data' }, /no path/],
    [{ publicUrl: 'http://shenas.test' }, /--allow-http/],
  ])
    await assert.rejects(flagsToServing(home, flags), message);
  assert.equal(await flagsToServing(home, {}), undefined);
  assert.deepEqual(await flagsToServing(home, { host: 'localhost' }), {});
});
