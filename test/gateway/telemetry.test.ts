import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { ServiceBroker } from 'moleculer';
import { createTraces } from '../../gateway/telemetry/traces.ts';
import { ShenasError } from '../../lib/errors.ts';
import { createTelemetry } from '../../lib/telemetry.ts';
import { inNewTrace, inSpan, parentOfCall, withTrace } from '../../lib/trace.ts';
import { spansToSteps } from '../../plugins/component/health/waterfall.ts';
import { until } from '../query/support.ts';
import { openGateway, temporaryHome } from './support.ts';

const span = (fields) => ({
  trace: '00000000000000aa',
  id: '00000000000000b1',
  parent: null,
  service: 'store',
  name: 'store.write',
  startedAt: 1_700_000_000_001,
  ms: 2.5,
  failure: null,
  ...fields,
});

async function openCollector(t, answer = (response) => response.end('{}')) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ path: request.url, type: request.headers['content-type'], body: await json(request) });
    answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return { requests, url: `http://127.0.0.1:${server.address().port}` };
}

test("a service's spans and counts hold none of what was asked, and counting starts no timer", async (t) => {
  const telemetry = createTelemetry('store');
  const broker = new ServiceBroker({ logger: false, registry: { stopDelay: 0 }, ...telemetry.options });
  telemetry.attach(broker);
  const spans = [];
  broker.createService({
    name: 'store',
    actions: { find: ({ params }) => params.fails && Promise.reject(new ShenasError('invalid', 'secret')) },
    events: { 'telemetry.spans': ({ params }) => void spans.push(...params.spans) },
  });
  await broker.start();
  t.after(() => broker.stop());
  const timers = ['setInterval', 'setTimeout'].map((name) => t.mock.method(globalThis, name).mock);
  const find = (params) => broker.call('store.find', params, { parentSpan: parentOfCall() });

  let finish;
  let late;
  await inNewTrace('sync', async () => {
    await find({ text: 'secret' });
    await assert.rejects(inSpan('second', () => find({ fails: true })));
    late = new Promise((resolve) => (finish = resolve)).then(() => find({}));
  });
  finish();
  await Promise.all([late, withTrace(() => find({}))]);
  assert.deepEqual(
    timers.map((timer) => timer.callCount()),
    [0, 1],
    'only the one that sends the batch',
  );
  await telemetry.flush();

  const nameOf = (id) => spans.find((one) => one.id === id)?.name;
  assert.deepEqual(
    spans.map(({ name, parent, failure }) => [name, nameOf(parent), failure]),
    [
      ["action 'store.find'", 'sync', null],
      ["action 'store.find'", 'second', 'invalid'],
      ['second', 'sync', 'invalid'],
      ['sync', undefined, null],
    ],
  );
  assert.equal(new Set(spans.map(({ trace }) => trace)).size, 1);
  const [{ calls, failures, buckets }] = telemetry.measure().actions;
  assert.deepEqual([calls, failures, buckets[10_000]], [4, 1, 4]);
  assert.doesNotMatch(JSON.stringify([spans, telemetry.measure()]), /secret/);
});

test('many queries push out older queries, and not the one sync', () => {
  const traces = createTraces({ traces: 5, spans: 8, spansOfOneName: 3 });
  traces.add([span({ trace: 'sync', name: 'sync', startedAt: 0 })]);
  for (let n = 1; n <= 100; n++) traces.add([span({ trace: `q${n}`, startedAt: n })]);
  const ids = () => traces.list().map(({ id }) => id);
  assert.deepEqual(ids(), ['q100', 'q99', 'q98', 'q97', 'sync']);

  const page = span({ trace: 'q100', name: 'page', startedAt: 100, ms: 1 });
  traces.add([...Array(40).fill(page), { ...page, failure: 'limit' }, { ...page, name: 'close' }]);
  const { spans, spansLeftOut, failure } = traces.find('q100');
  assert.deepEqual([spans.length, spansLeftOut, failure], [6, 37, 'limit']);
  assert.deepEqual(ids(), ['q100', 'q99', 'sync']);
});

test('the waterfall nests calls, folds repeats, and keeps a call whose caller was lost', () => {
  const steps = spansToSteps(
    [
      ['root', null, 'query'],
      ['a', 'root', 'read'],
      ['b', 'root', 'read'],
      ['c', 'root', 'read'],
      ['d', 'c', 'log'],
      ['e', 'lost', 'close'],
    ]
      .map(([id, parent, name], startedAt) => span({ id, parent, name, startedAt }))
      .reverse(),
  );
  assert.deepEqual(
    steps.map(({ depth, spans }) => `${depth} ${spans.map(({ id }) => id)}`),
    ['0 root', '1 a,b', '1 c', '2 d', '0 e'],
  );
});

test('metrics are served only once turned on, which lasts over a restart', async (t) => {
  const actions = [
    { action: 'store.write', calls: 3, failures: 1, totalMs: 1500, buckets: { 5: 1, 1000: 2 } },
  ];
  const measures = {
    pid: 7,
    startedAt: '2026-01-02T03:04:05Z',
    restarts: 2,
    memoryBytes: 9,
    cpuSeconds: 1,
    actions,
  };
  const measure = async (name) => (name === 'store' ? measures : null);
  const first = await openGateway(t, { measure });
  assert.equal((await first.send('GET', '/api/metrics')).status, 404);
  await first.send('PATCH', '/api/system/telemetry', { prometheus: true });

  const { send } = await openGateway(t, { measure }, { home: first.home });
  const lines = (await (await send('GET', '/api/metrics')).text()).split('\n');
  const labels = 'service="store",action="store.write"';
  assert.deepEqual(
    lines.filter((line) => /"(store|mesh)"/.test(line)),
    [
      'shenas_up{service="store"} 1',
      'shenas_up{service="mesh"} 0',
      'shenas_restarts_total{service="store"} 2',
      'shenas_resident_memory_bytes{service="store"} 9',
      'shenas_cpu_seconds_total{service="store"} 1',
      `shenas_call_failures_total{${labels}} 1`,
      `shenas_call_duration_seconds_bucket{${labels},le="0.005"} 1`,
      `shenas_call_duration_seconds_bucket{${labels},le="1"} 2`,
      `shenas_call_duration_seconds_bucket{${labels},le="+Inf"} 3`,
      `shenas_call_duration_seconds_sum{${labels}} 1.5`,
      `shenas_call_duration_seconds_count{${labels}} 3`,
    ],
  );
});

test('a collector gets the spans made while it is set, as OTLP', async (t) => {
  const [{ telemetry, send }, { url, requests }] = await Promise.all([openGateway(t), openCollector(t)]);
  const sendTo = (otlp) => send('PATCH', '/api/system/telemetry', { otlp });
  telemetry.record([span({ name: 'before' })]);
  await sendTo(url);
  telemetry.record([span({ parent: '00000000000000b0', failure: 'limit' })]);
  await until(() => telemetry.configure().exportedSpans === 1);
  await sendTo(null);
  telemetry.record([span({ name: 'between' })]);
  await sendTo(`${url}/other/v1/traces`);
  telemetry.record([span({ name: 'after' })]);
  await until(() => requests.length === 2);

  assert.deepEqual(
    requests.map(({ path }) => path),
    ['/v1/traces', '/other/v1/traces'],
  );
  assert.doesNotMatch(JSON.stringify(requests), /before|between/);
  const [{ resource, scopeSpans }] = requests[0].body.resourceSpans;
  assert.equal(requests[0].type, 'application/json');
  assert.deepEqual(resource.attributes.at(-1), { key: 'service.name', value: { stringValue: 'store' } });
  assert.deepEqual(scopeSpans[0].spans, [
    {
      traceId: '000000000000000000000000000000aa',
      spanId: '00000000000000b1',
      parentSpanId: '00000000000000b0',
      name: 'store.write',
      startTimeUnixNano: '1700000000001000000',
      endTimeUnixNano: '1700000000003500000',
      status: { code: 2, message: 'limit' },
    },
  ]);
});

test('a collector that redirects is not followed, and one that stalls has a bounded backlog', async (t) => {
  const held = [];
  const { url, requests } = await openCollector(t, (response) => held.push(response));
  const { telemetry } = await openGateway(t);
  telemetry.configure({ otlp: url });
  for (let batch = 0; batch < 9; batch++) telemetry.record(Array(1_000).fill(span()));
  await until(() => held.length === 1);
  held[0].writeHead(307, { location: '/elsewhere' }).end();
  await until(() => held.length === 2);
  assert.match(telemetry.configure().problem, /v1\/traces took no traces \(it answered 307\)/);
  held[1].end('{}');
  await until(() => telemetry.configure().problem === null);
  assert.deepEqual([telemetry.configure().exportedSpans, requests[1].path], [5_000, '/v1/traces']);
});

test('a bad address is refused, and damaged settings turn everything off', async (t) => {
  const home = temporaryHome(t);
  const file = join(home.state, 'telemetry.json');
  writeFileSync(file, '{"format":2,"prometheus":true}');
  const { send } = await openGateway(t, {}, { home });
  for (const otlp of ['', 'localhost:4318', 'ftp://localhost', 'http://me:word@localhost'])
    assert.equal((await send('PATCH', '/api/system/telemetry', { otlp })).status, 400, otlp);
  const { prometheus, otlp, problem } = await (await send('GET', '/api/system/telemetry')).json();
  assert.deepEqual([prometheus, otlp], [false, null]);
  assert.match(problem, /telemetry\.json cannot be read/);
  assert.match(readFileSync(file, 'utf8'), /"format":2/);
});

test("logs are merged newest first and filtered, with a crash's text in its place", async (t) => {
  const { send, home } = await openGateway(t);
  const line = (level, second, msg) =>
    JSON.stringify({ level, time: `2026-01-02T03:04:0${second}.000Z`, msg });
  const write = (name, lines) => writeFileSync(join(home.serviceLogs, `${name}.log`), lines.join('\n'));
  write('store', [
    line('info', 1, 'one'),
    line('info', 3, 'three'),
    'Error: Crash',
    line('info', 5, 'five'),
    '{"lev',
  ]);
  write('mesh', [line('warn', 2, 'two'), line('info', 4, 'four'), '']);
  const read = async (query) =>
    (await (await send('GET', `/api/system/logs?${query}`)).json()).map(({ msg }) => msg);
  assert.deepEqual(await read(''), ['five', 'four', 'Error: Crash', 'three', 'two', 'one']);
  assert.deepEqual(await read('level=problems'), ['Error: Crash', 'two']);
  assert.deepEqual(await read('service=mesh&limit=1'), ['four']);
  assert.deepEqual(await read('text=crash'), ['Error: Crash']);
  assert.equal((await send('GET', '/api/system/logs?service=x')).status, 400);
});
