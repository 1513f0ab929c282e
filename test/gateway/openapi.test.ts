import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Hono } from 'hono';
import { openGateway } from './support.ts';

const root = join(import.meta.dirname, '..', '..');

async function describedOperations(send) {
  const { paths } = await (await send('GET', '/api/openapi.json')).json();
  return Object.entries(paths).flatMap(([path, operations]) =>
    Object.entries(operations).map(([method, rest]) => ({ method: method.toUpperCase(), path, ...rest })),
  );
}

test('the description has every route that the server has under /api, and no other', async (t) => {
  // The app is the one into which the dashboard's files are mounted.
  const mounting = t.mock.method(Object.getPrototypeOf(Hono.prototype), 'route').mock;
  const described = await describedOperations((await openGateway(t)).send);
  const served = mounting.calls
    .at(-1)
    .this.routes.filter(({ path }) => path.startsWith('/api') && path !== '/api/*')
    .map(({ method, path }) => `${method} ${path.replaceAll(/:(\w+)/g, '{$1}')}`);
  assert.ok(served.includes('POST /api/query'));
  assert.deepEqual(described.map(({ method, path }) => `${method} ${path}`).sort(), served.sort());
});

test('each operation has a name of its own, its path parameters and an answer', async (t) => {
  const described = await describedOperations((await openGateway(t)).send);
  assert.equal(new Set(described.map(({ operationId }) => operationId)).size, described.length);
  for (const { path, parameters, responses } of described) {
    const inPath = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => `{${name}}`);
    assert.deepEqual(inPath.sort(), (path.match(/\{\w+\}/g) ?? []).sort(), path);
    assert.ok(Object.keys(responses[200].content).length > 0, path);
  }
});

test('a body is checked against the schema that describes it', async (t) => {
  const { send, calls } = await openGateway(t);
  const described = await describedOperations(send);
  const withJson = described.filter(
    ({ path, requestBody }) => !path.includes('{') && requestBody?.content['application/json'],
  );
  assert.ok(withJson.length > 10);
  for (const { method, path, parameters, requestBody } of withJson) {
    const { required = [], additionalProperties } = requestBody.content['application/json'].schema;
    const query = new URLSearchParams(
      parameters.filter((one) => one.required).map(({ name }) => [name, 'x']),
    );
    const { error } = await (await send(method, `${path}?${query}`, { unheardOf: 1 })).json();
    assert.equal(additionalProperties, false, path);
    for (const field of [...required, 'unheardOf'])
      assert.ok(error.message.includes(field), `${path}: ${field}`);
  }
  assert.deepEqual(calls, []);
});

test('every route that the docs name is served', async (t) => {
  const served = (await describedOperations((await openGateway(t)).send)).map(
    ({ method, path }) => `${method} ${path}`,
  );
  const docs = readFileSync(join(root, 'docs', 'api.md'), 'utf8');
  const named = [...docs.matchAll(/^\| `([A-Z]+ \/api\/[^`?]+)/gm)].map(
    ([, route]) => new RegExp(`^${route.replaceAll(/:\w+/g, '[^/]+')}$`),
  );
  assert.ok(named.length > 40);
  assert.deepEqual(
    named.filter((route) => !served.some((one) => route.test(one))),
    [],
  );
});
