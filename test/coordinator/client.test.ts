import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { lettersToPage } from '../../lib/coordinator-protocol.ts';
import { createCoordinatorClient } from '../../services/mesh/coordinator/client.ts';
import { createNode, endpoints } from './support.ts';

const description = {
  format: 1,
  id: '0'.repeat(32),
  now: 0,
  stunPorts: [1, 2],
  limits: { letterBytes: 9000 },
};

/** A coordinator that describes itself properly and answers all else as told. */
async function startMock(t, answer) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    if (request.url.endsWith('/v1/describe')) response.end(JSON.stringify(description));
    else answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { url: `http://127.0.0.1:${port}`, port, paths };
}

test('only a plain http or https URL is taken', (t) => {
  for (const url of [
    '',
    'localhost:7281',
    'ftp://localhost',
    'http://me:secret@localhost',
    'http://localhost/?a',
  ]) {
    assert.throws(() => createNode(t, url), { kind: 'invalid' });
  }
});

test('STUN servers are on the host that was dialled, and a path in the URL is kept', async (t) => {
  const { port, paths } = await startMock(t);
  const described = await createNode(t, `http://localhost:${port}/shenas/`).describe();
  assert.deepEqual(described, { stun: ['localhost:1', 'localhost:2'], messageBytes: 9000 });
  assert.deepEqual(paths, ['/shenas/v1/describe']);
});

test('a confined client dials no other address, by number or by name', async (t) => {
  const { url, port, paths } = await startMock(t);
  const { key, instance } = createNode(t, url);
  for (const host of ['127.0.0.1', 'localhost']) {
    const client = createCoordinatorClient({
      url: `http://${host}:${port}`,
      key,
      instance,
      confineTo: '127.0.0.2',
    });
    await assert.rejects(client.describe(), { kind: 'unavailable', message: /confines this device/ });
  }
  assert.deepEqual(paths, []);
});

test('a redirect is not followed', async (t) => {
  const { url, paths } = await startMock(t, (response) =>
    response.writeHead(307, { location: '/other' }).end(),
  );
  await assert.rejects(createNode(t, url).allow(), { kind: 'unavailable', message: /redirect/ });
  assert.deepEqual(paths, ['/v1/describe', '/v1/announce']);
});

test('an answer that is malformed, out of order or too large is refused', async (t) => {
  let body;
  const node = createNode(t, (await startMock(t, (response) => response.end(body))).url);
  const letter = { id: 5, from: node.node, sealed: Buffer.from('sealed') };
  const page = (body = lettersToPage([letter]));
  assert.deepEqual(await node.mail(), [letter]);
  await assert.rejects(node.receive({ after: 5, waitMs: 0 }), { message: /cannot read/ });
  for (body of ['', '<html>', page.subarray(0, 9), page.subarray(0, -1), lettersToPage([letter, letter])]) {
    await assert.rejects(node.mail(), { kind: 'unavailable', message: /cannot read/ });
    await assert.rejects(node.allow(), { kind: 'unavailable', message: /cannot read/ });
  }
  body = Buffer.alloc(4_000_000, 1);
  await assert.rejects(node.mail(), { kind: 'unavailable', message: /answer is over/ });
});

test('a node that was not asked for is left out', async (t) => {
  const nodes = [{ node: `${'a'.repeat(32)}.00000000`, endpoints, nat: 'none', online: true, waiting: 0 }];
  const { url } = await startMock(t, (response) => response.end(JSON.stringify({ format: 1, nodes })));
  assert.deepEqual(await createNode(t, url).allow(), []);
});

test("a refusal's text is cut short and loses its control characters", async (t) => {
  const refusal = JSON.stringify({ format: 1, code: 'rate', message: `\x1b[2J${'x'.repeat(999)}` });
  const { url } = await startMock(t, (response) => response.writeHead(429).end(refusal));
  await assert.rejects(createNode(t, url).allow(), { kind: 'limit', message: /: {2}\[2Jx{296}$/ });
});
