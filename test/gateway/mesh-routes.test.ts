import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openGateway } from './support.ts';

const device = { id: 'a'.repeat(32), name: 'laptop', self: true, revoked: false };
const settings = { coordinator: null, stun: [] };
const status = { device, settings, peers: [], warnings: [] };
const choice = { source: 'manual', containing: 'x' };

const resultByAction = {
  'mesh.devices': [device],
  'mesh.invite': { ticket: 't', expiresAt: '2026-01-02T03:04:05.000Z' },
  'mesh.join': { inviter: device, coordinator: null },
  'mesh.rename': device,
  'mesh.revoke': device,
  'mesh.status': status,
  'mesh.sync': { ...status, received: 2 },
  'mesh.doctor': {
    nat: { kind: 'unknown', explanation: '' },
    endpoints: { local: [], public: [] },
    coordinator: null,
    peers: [],
  },
  'mesh.configure': settings,
  'store.conflicts': { total: 0, conflicts: [] },
  'store.resolve': { resolved: 1 },
  'store.previewForget': { tables: [] },
  'store.forget': { tables: [] },
};

const requests = [
  ['GET /api/devices', undefined, 'mesh.devices', {}],
  ['POST /api/devices/invite', undefined, 'mesh.invite', {}],
  ['POST /api/devices/join', { ticket: 't', name: ' pi ' }, 'mesh.join', { ticket: 't', name: 'pi' }],
  ['PATCH /api/devices/a%2Fb', { name: 'pi' }, 'mesh.rename', { device: 'a/b', name: 'pi' }],
  ['POST /api/devices/aaaa/revoke', undefined, 'mesh.revoke', { device: 'aaaa' }],
  ['GET /api/mesh', undefined, 'mesh.status', {}],
  ['POST /api/mesh/sync', undefined, 'mesh.sync', {}],
  ['POST /api/mesh/doctor', undefined, 'mesh.doctor', {}],
  ['PATCH /api/mesh/settings', { coordinator: null }, 'mesh.configure', { coordinator: null }],
  ['GET /api/conflicts?limit=5', undefined, 'store.conflicts', { limit: 5 }],
  ['POST /api/conflicts/c1/resolve', { keep: 2 }, 'store.resolve', { id: 'c1', keep: 2 }],
  ['POST /api/conflicts/resolve-all', undefined, 'store.resolve', {}],
  ['POST /api/forget/preview', choice, 'store.previewForget', choice],
  ['POST /api/forget', choice, 'store.forget', choice],
];

test('each route needs the token, reaches its action and is described', async (t) => {
  const actions = Object.entries(resultByAction).map(([name, result]) => [name, () => result]);
  const { send, calls } = await openGateway(t, Object.fromEntries(actions));
  const { paths } = await (await send('GET', '/api/openapi.json')).json();
  for (const [line, body, action, params] of requests) {
    const [method, path] = line.split(' ');
    assert.equal((await send(method, path, body, { headers: {} })).status, 401, line);
    assert.deepEqual(await (await send(method, path, body)).json(), resultByAction[action], line);
    assert.deepEqual(
      calls.splice(0).map((call) => [call.name, call.params]),
      [[action, params]],
    );

    const describes = ([template, operations]) =>
      new RegExp(`^${template.replace(/{\w+}/g, '[^/]+')}(\\?|$)`).test(path) &&
      operations[method.toLowerCase()];
    assert.ok(Object.entries(paths).some(describes), line);
  }
});

test('a slip never widens what is erased or resolved', async (t) => {
  const { send, calls } = await openGateway(t);
  for (const [line, body, status, message] of [
    ['POST /api/forget', { source: 'manual', contains: 'x' }, 400, /contains/],
    ['POST /api/forget', { source: 'manual', containing: ' ' }, 400, /containing/],
    ['POST /api/forget', { source: 'manual', table: 'journal', where: '' }, 400, /where/],
    ['POST /api/forget', { source: 'manual', table: null }, 400, /table/],
    ['POST /api/forget?dryRun=true', { source: 'manual' }, 400, /dryRun/],
    ['POST /api/forget', {}, 400, /source/],
    ['POST /api/conflicts//resolve', { keep: 1 }, 404, /openapi/],
    ['POST /api/conflicts/c1/resolve', {}, 400, /keep/],
    ['GET /api/conflicts?limit=0', undefined, 400, /limit/],
    ['PATCH /api/devices/aaaa', { name: 'two\nlines' }, 400, /one line/],
  ]) {
    const response = await send(...line.split(' '), body);
    assert.equal(response.status, status, line);
    assert.match((await response.json()).error.message, message);
  }
  assert.deepEqual(calls, []);
});
