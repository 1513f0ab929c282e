import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { test } from 'node:test';
import { codeLifetimeMs, createCredentials } from '../../gateway/credentials.ts';
import { parsePort } from '../../gateway/listen.ts';
import { openGateway } from './support.ts';

test('every described route but health and sign-in wants the token', async (t) => {
  const { send, token, calls } = await openGateway(t);
  const { paths } = await (await send('GET', '/api/openapi.json')).json();
  const open = [];
  for (const [path, operations] of Object.entries({
    ...paths,
    '/api/unknown': { get: {} },
    '/api': { get: {} },
  })) {
    for (const [method, { security }] of Object.entries(operations)) {
      if (security?.length === 0) open.push(path);
      if (open.includes(path)) continue;
      for (const authorization of ['', 'Bearer wrong', `Bearer ${token}0`, token]) {
        const response = await send(method.toUpperCase(), path, undefined, { headers: { authorization } });
        assert.deepEqual([response.status, (await response.json()).error.kind], [401, 'unauthorized'], path);
      }
    }
  }
  assert.deepEqual(open, ['/api/health', '/api/sign-in']);
  assert.equal((await send('GET', '/api/health', undefined, { headers: {} })).status, 200);
  assert.deepEqual(calls, []);
});

test('another Host or Origin is refused, with the security headers on every answer', async (t) => {
  const { url } = await openGateway(t);
  const { port } = new URL(url);
  for (const [headers, status] of [
    [{ host: `localhost:${port}`, origin: `http://localhost:${port}` }, 200],
    [{ origin: url }, 200],
    [{ host: `other.example:${port}` }, 403],
    [{ host: `localhost.other.example:${port}` }, 403],
    [{ origin: 'https://other.example' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ origin: 'null' }, 403],
  ]) {
    const [response] = await once(get(`${url}/api/health`, { headers, agent: false }), 'response');
    response.resume();
    assert.equal(response.statusCode, status, JSON.stringify(headers));
    assert.match(response.headers['content-security-policy'], /default-src 'self'/);
    assert.equal(response.headers['access-control-allow-origin'], undefined);
  }
});

test('a sign-in link gives the token once', async (t) => {
  const { url, send, token, signInLink } = await openGateway(t);
  const [address, code] = signInLink().split('#code=');
  assert.equal(address, `${url}/`);
  const signIn = (given) => send('POST', '/api/sign-in', { code: given }, { headers: {} });
  assert.equal((await signIn('')).status, 401);
  assert.deepEqual(await (await signIn(code)).json(), { token });
  assert.equal((await signIn(code)).status, 401);
});

test('a sign-in code expires', () => {
  let now = 0;
  const credentials = createCredentials('token', () => now);
  const [early, late] = [credentials.issueCode(), credentials.issueCode()];
  now = codeLifetimeMs - 1;
  assert.equal(credentials.redeemCode(early), 'token');
  now += 1;
  assert.throws(() => credentials.redeemCode(late), /expired/);
});

test('a port in use is named, with the flag that picks another', async (t) => {
  const port = Number(new URL((await openGateway(t)).url).port);
  await assert.rejects(openGateway(t, {}, { port }), new RegExp(`Port ${port} is already in use.*--port`));
  assert.deepEqual([undefined, '0', '8000'].map(parsePort), [7280, 0, 8000]);
  for (const setting of ['http', '-1', '65536', '1.5']) assert.throws(() => parsePort(setting), /not a port/);
});

test('a picked port is kept over a restart, unless it is taken', async (t) => {
  const first = await openGateway(t);
  await first.stop();
  assert.equal((await openGateway(t, {}, { home: first.home })).url, first.url);
  assert.notEqual((await openGateway(t, {}, { home: first.home })).url, first.url);
});
