import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { isPublicAddress } from '../../services/ingestion/http/addresses.ts';
import { createFetchForPipe } from '../../services/ingestion/http/fetch-for-pipe.ts';
import { admit } from '../../services/ingestion/http/reach.ts';
import { serve } from './sandboxed.ts';

function clientOf(t, reach, settings) {
  const resolve = async () => [{ address: '127.0.0.1', family: 4 }];
  const http = createFetchForPipe({ hosts: [], origins: [], ...reach }, { resolve, ...settings });
  t.after(http.close);
  return (url, { body, ...more } = {}) =>
    http.fetch({ url, method: 'GET', headers: [], redirect: 'follow', ...more }, body && Buffer.from(body));
}

const redirecting = (request, response, { searchParams: query }) =>
  query.has('to')
    ? response.writeHead(Number(query.get('as') ?? 302), { location: query.get('to') }).end()
    : response.end('ok');

test('a host matches by name, port and scheme', () => {
  const reach = { hosts: ['api.a.test', '*.b.test', 'localhost:81'], origins: ['https://nas.test:8'] };
  for (const url of [
    'https://API.a.test:443/x',
    'https://x.y.b.test',
    'http://localhost:81',
    'https://nas.test:8',
  ]) {
    admit(reach, new URL(url));
  }
  const refused = `http://api.a.test https://api.a.test:8 https://xapi.a.test https://api.a.test.c.test https://b.test
    https://xb.test https://api.a.test@c.test http://localhost:82 http://localhost http://nas.test:8 file:///x`;
  for (const url of refused.split(/\s+/)) assert.throws(() => admit(reach, new URL(url)), /may/, url);
});

test('private addresses are known in each spelling', () => {
  const special =
    '127.0.0.9 10.1.1.1 172.31.0.1 192.168.1.1 169.254.1.1 100.64.0.1 0.0.0.0 :: ::1 fd00::1 fe80::1';
  for (const address of [...special.split(' '), '::ffff:10.0.0.1', '::ffff:7f00:1', '64:ff9b::a00:1']) {
    assert.equal(isPublicAddress(address), false, address);
  }
  for (const address of ['203.0.113.5', '2001:db8::1', '64:ff9b::cb00:7105'])
    assert.ok(isPublicAddress(address), address);
});

test('a declared name that leads to loopback is not connected to, unless the person gave it', async (t) => {
  const server = await serve(t);
  const host = `api.shenas.test:${server.port}`;
  await assert.rejects(clientOf(t, { hosts: [host] })(`https://${host}`), /private or local address/);
  assert.equal(server.connections, 0);
  // The server speaks no TLS, so being connected to is all that can succeed.
  await assert.rejects(clientOf(t, { origins: [`https://${host}`] })(`https://${host}`));
  assert.equal(server.connections, 1);
});

test('every redirect is checked, and credentials stay with their origin', async (t) => {
  const [first, second, undeclared] = await Promise.all([serve(t, redirecting), serve(t), serve(t)]);
  const fetch = clientOf(t, { hosts: [first.host, second.host] });
  const headers = Object.entries({ authorization: 'a', cookie: 'b', 'x-api-key': 'c', host: 'elsewhere' });
  const carried = ({ requests }) =>
    headers.filter(([name, value]) => requests.at(-1).headers[name] === value).length;

  await assert.rejects(fetch(`${first.url}?to=${undeclared.url}`), /not among the hosts/);
  assert.equal(undeclared.connections, 0);
  await fetch(`${first.url}?to=/next`, { headers });
  assert.equal(carried(first), 3);
  const reply = await fetch(`${first.url}?to=${second.url}`, { headers, method: 'POST', body: 'password' });
  assert.deepEqual([carried(second), second.requests[0].method, reply.redirected], [0, 'GET', true]);
  await assert.rejects(fetch(`${first.url}?as=307&to=${second.url}`, { method: 'POST', body: 'x' }), /body/);
  await assert.rejects(fetch(`${first.url}?to=%23again`), /without end/);
  assert.equal((await fetch(`${first.url}?to=${undeclared.url}`, { redirect: 'manual' })).status, 302);
});

test('an answer that is too large, too slow or cut short is an error', async (t) => {
  const server = await serve(t, (request, response, { pathname }) => {
    const packed = (text) => response.setHeader('content-encoding', 'gzip').end(gzipSync(text));
    if (pathname === '/packed') packed('small');
    else if (pathname === '/bomb') packed('x'.repeat(1e5));
    else if (pathname === '/large') response.end('x'.repeat(2000));
    else response.write('[1,', () => pathname === '/cut' && response.destroy());
  });
  const fetch = clientOf(t, { hosts: [server.host] }, { maxBodyBytes: 1000 });
  assert.equal(`${(await fetch(`${server.url}/packed`)).body}`, 'small');
  for (const path of ['bomb', 'large']) await assert.rejects(fetch(`${server.url}/${path}`), /larger than/);
  await assert.rejects(fetch(`${server.url}/cut`), /aborted/);
  await assert.rejects(
    clientOf(t, { hosts: [server.host] }, { timeoutMs: 100 })(server.url),
    /no whole answer/,
  );
});
