import assert from 'node:assert/strict';
import { randomBytes, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { ShenasError } from '../../lib/errors.ts';
import { until } from '../query/support.ts';
import { openGateway } from './support.ts';

const id = randomUUID();

test('an upload is staged whole, under a name of our own', async (t) => {
  const { send, calls, home } = await openGateway(t, { 'ingestion.startImport': () => ({ id }) });
  const bytes = randomBytes(3_000_000);
  const response = await send(
    'POST',
    '/api/imports?name=..%2Fm%C3%A4rz.csv&dateOrder=dmy&dryRun=true',
    bytes,
  );
  assert.deepEqual(await response.json(), { id });
  const {
    inputs: [{ path, ...input }],
    options,
  } = calls[0].params;
  assert.deepEqual([input, options], [{ name: '../märz.csv', upload: true }, { dateOrder: 'dmy' }]);
  assert.equal(calls[0].params.dryRun, true);
  assert.equal(dirname(path), home.staging);
  assert.ok(readFileSync(path).equals(bytes));
});

test('an upload that is refused or broken off leaves no file', async (t) => {
  const refuse = () => Promise.reject(new ShenasError('unavailable', 'Try later.'));
  const { send, home, calls } = await openGateway(
    t,
    { 'ingestion.startImport': refuse },
    { uploadLimitBytes: 1000 },
  );
  const upload = (body, init = {}) =>
    send('POST', '/api/imports?name=a.csv', body, { duplex: 'half', ...init });
  assert.equal((await upload(randomBytes(1001))).status, 413);
  assert.equal((await upload(new Blob([randomBytes(1001)]).stream())).status, 413);
  assert.equal((await upload(new FormData())).status, 400);
  assert.equal((await upload(randomBytes(1000))).status, 503);
  assert.deepEqual(readdirSync(home.staging), []);

  const leave = new AbortController();
  const unfinished = new ReadableStream({ start: (controller) => controller.enqueue(randomBytes(10)) });
  const refused = assert.rejects(upload(unfinished, { signal: leave.signal }));
  await until(() => readdirSync(home.staging).length === 1);
  leave.abort();
  await refused;
  await until(() => readdirSync(home.staging).length === 0);
  assert.equal(calls.length, 1);
});

test('manual entries reach their actions', async (t) => {
  const entry = { id: 'e1', date: '2026-01-02', text: '<b>', mood: null, tags: [] };
  const daily = { date: '2026-01-02', metric: 'mood' };
  const run = { id, state: 'done', current: null, filesDone: 0, notes: [], files: [], error: null };
  for (const [method, path, body, action, params, result] of [
    ['POST', '/api/journal', { text: '<b>' }, 'addJournalEntry', { text: '<b>' }, entry],
    ['PATCH', '/api/journal/e1', { mood: null }, 'editJournalEntry', { id: 'e1', mood: null }, entry],
    ['DELETE', '/api/journal/e%2F1', undefined, 'deleteJournalEntry', { id: 'e/1' }, {}],
    [
      'PUT',
      '/api/daily/2026-01-02/mood',
      { value: 4 },
      'setDaily',
      { ...daily, value: 4 },
      { ...daily, value: 4 },
    ],
    ['DELETE', '/api/daily/2026-01-02/mood', undefined, 'deleteDaily', daily, {}],
    [
      'PATCH',
      '/api/corrections/workout?id=a%2Fb',
      { name: null },
      'correct',
      { kind: 'workout', id: 'a/b', changes: { name: null } },
      [],
    ],
    [
      'DELETE',
      '/api/corrections/daily?id=a&field=value',
      undefined,
      'revertCorrection',
      { kind: 'daily', id: 'a', field: 'value' },
      [],
    ],
    ['DELETE', '/api/category-rules?text=..', undefined, 'deleteCategoryRule', { text: '..' }, []],
    [
      'POST',
      '/api/accounts/aliases',
      { account: 'a', name: 'b' },
      'mergeAccount',
      { account: 'a', name: 'b' },
      [],
    ],
    [
      'PUT',
      '/api/source-order',
      { sources: [] },
      'setSourceOrder',
      { sources: [] },
      { chosen: [], fitness: [], finance: [] },
    ],
    ['GET', `/api/imports/${id}?offset=3`, undefined, 'getImport', { id, offset: 3 }, run],
    ['POST', `/api/imports/${id}/undo`, { dryRun: true }, 'undoImport', { id, dryRun: true }, { tables: [] }],
  ]) {
    const { send, calls } = await openGateway(t, { [`ingestion.${action}`]: () => result });
    assert.deepEqual(await (await send(method, path, body)).json(), result);
    assert.deepEqual(calls[0].params, params);
  }
});

test('bad input is named and goes no further', async (t) => {
  const { send, calls } = await openGateway(t);
  for (const [method, path, body, status, message] of [
    ['POST', '/api/query', '{', 400, /not JSON/],
    ['POST', '/api/query', 'null', 400, /object/],
    ['POST', '/api/query', { sql: 1 }, 400, /sql/],
    ['POST', '/api/query', { sql: ' '.repeat(950_000) }, 413, /limit/],
    ['POST', '/api/journal', Buffer.from('{"text":"ä"}', 'latin1'), 400, /UTF-8/],
    ['POST', '/api/journal', { txet: 'a' }, 400, /txet/],
    ['PUT', '/api/daily/2026-02-30/mood', { value: 1 }, 400, /date/],
    ['PUT', '/api/daily/2026-02-03/mood', { value: '1' }, 400, /value/],
    ['PATCH', '/api/corrections/transaction?id=a', { sport: 'golf' }, 400, /sport/],
    ['POST', '/api/imports', 'a', 400, /name/],
    ['POST', '/api/imports?name=a&date-order=dmy', 'a', 400, /date-order/],
    ['GET', `/api/imports/${id}?offset=x`, undefined, 400, /offset/],
    ['GET', '/api/query', undefined, 404, /openapi/],
  ]) {
    const response = await send(method, path, body);
    assert.equal(response.status, status, path);
    assert.match((await response.json()).error.message, message);
  }
  assert.deepEqual(calls, []);
});

test('status still answers when a service does not', async (t) => {
  const { send, offline } = await openGateway(t, { 'event-log.status': () => ({ device: 'd1', events: 3 }) });
  const status = async () => (await send('GET', '/api/status')).json();
  const healthy = await status();
  assert.deepEqual([healthy.device, healthy.log], [{ id: 'd1' }, { events: 3 }]);
  offline.add('event-log');
  const down = (await status()).services.filter((service) => service.status !== 'online');
  assert.deepEqual(down, [{ name: 'event-log', pid: null, status: 'offline' }]);
});

test('events reach a listener until the gateway stops', async (t) => {
  const { send, publish, stop } = await openGateway(t);
  const response = await send('GET', '/api/events');
  publish('store.changed', { tables: ['canonical.daily'] });
  await stop();
  assert.match(await response.text(), /\nevent: store.changed\ndata: {"tables":\["canonical.daily"\]}\n\n/);
});
