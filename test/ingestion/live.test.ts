import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, globSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { connectBus } from '../../lib/bus.ts';
import { homeAt } from '../../lib/home.ts';
import { createPublisher } from '../support/plugins.ts';
import { eventually, shenasctl, startStack } from '../support/stack.ts';
import { serve } from './sandboxed.ts';

const token = 'token-that-must-not-leak';

const source = `import { createClient, definePipe, offsetPages } from '@shenas/sdk';
export default definePipe({
  buildClient: ({ token }, { settings, note, skip }) => ({
    skip,
    note: () => note('Using ' + token),
    api: createClient({ baseUrl: settings.server, headers: { authorization: token }, retries: 1 }),
  }),
  resources: ({ api, note, skip }) => [
    {
      name: 'days',
      key: ['dayId'],
      cursor: { field: 'date', initial: '2025-12-31' },
      async *rows({ since, checkpoint }) {
        note();
        for await (const page of offsetPages((offset) => api.get('days', { since, offset }))) {
          yield page;
          skip('a test day');
          await checkpoint();
        }
      },
    },
    { name: 'visits', async *rows() { yield [{ place: 'gym' }, { place: 'gym' }, { echo: await api.get('me') }]; } },
  ],
});`;

const dayOf = (day, more = '') =>
  `{"dayId":900719925474099${day + 2},"date":"2026-01-0${day}","stats":{"stepCount":${day}000}${more}}`;

test('a live pipe, from signing in to its removal', async (t) => {
  const stack = await startStack();
  const bus = await connectBus(homeAt(stack.home));
  t.after(() => bus.close().then(stack.stop));
  const api = {
    days: [1, 2, 3].map((day) =>
      dayOf(day, ',"at":"2026-01-01T10:00:00+02:00","tags":["a"],"laps":[{"m":1}]'),
    ),
    diesAt: -1,
    held: null,
  };
  const server = await serve(t, async (request, response, { pathname, searchParams: query }) => {
    await api.held;
    if (request.headers.authorization !== token) return response.writeHead(401).end();
    if (pathname === '/me') return response.end(JSON.stringify(token));
    const offset = Number(query.get('offset'));
    if (offset === api.diesAt) return response.write('[', () => response.destroy());
    const days = api.days.filter((day) => JSON.parse(day).date >= query.get('since'));
    return response.end(`[${days.slice(offset, offset + 2)}]`);
  });
  const publisher = createPublisher(stack.scratch);
  await publisher.install(bus, {
    name: 'steps',
    input: 'live',
    credentials: [{ name: 'token', label: 'Token', type: 'secret' }],
    settings: [{ name: 'server', label: 'Server', type: 'url' }],
    requires: [{ kind: 'schema', name: 'fitness' }],
    transforms: [{ into: 'daily', reads: ['steps_days'], sql: 'daily.sql' }],
    files: {
      'index.ts': source,
      'daily.sql': `SELECT date, 'steps' AS metric, stats__step_count AS value, _device AS source_device FROM raw.steps_days`,
    },
  });
  const sync = (full) => bus.call('ingestion.syncPipe', { name: 'steps', full });
  const events = async () => (await bus.call('event-log.status', {})).events;
  async function auth(input) {
    const env = { ...process.env, SHENAS_HOME: stack.home };
    const child = spawn(process.execPath, [shenasctl, 'pipe', 'auth', 'steps'], { env });
    child.stdin.end(input);
    const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
    return { code, stderr };
  }

  await t.test('what is missing or refused names its cure', async () => {
    await assert.rejects(sync(), /pipe auth steps/);
    assert.match((await auth('')).stderr, /no terminal.*on stdin/);
    await bus.call('ingestion.configurePipe', { name: 'steps', credentials: { token: 'wrong' } });
    await assert.rejects(sync(), /pipe settings steps server=/);
    await stack.succeed('pipe', 'settings', 'steps', `server=${server.url}`);
    await assert.rejects(sync(), /401.*`shenasctl pipe auth steps`/);
    assert.deepEqual(await auth(`${token}\n`), { code: 0, stderr: '' });
  });

  await t.test('a server that dies mid-page loses and doubles nothing', async () => {
    api.diesAt = 2;
    await assert.rejects(sync(), /did not answer.*are kept/);
    const [cutShort] = (await bus.call('ingestion.listSyncs', { name: 'steps' })).runs;
    assert.deepEqual(
      [cutShort.resources[0].added, cutShort.skipped],
      [2, [{ reason: 'a test day', rows: 1 }]],
    );
    api.diesAt = -1;
    server.requests.length = 0;
    assert.match(
      await stack.succeed('pipe', 'sync', 'steps'),
      /steps_days: 1 added\nraw.steps_visits: 3 added/,
    );
    assert.match(server.requests[0].url, /since=2026-01-01/);
    const rows =
      await stack.query(`SELECT day_id::VARCHAR AS id, value, hour("at" AT TIME ZONE 'UTC')::INT AS hour, tags, laps
      FROM metrics.daily JOIN raw.steps_days USING (date) WHERE source = 'steps' ORDER BY date`);
    const expected = (day) => ({
      id: `900719925474099${day + 2}`,
      value: day * 1000,
      hour: 8,
      tags: ['a'],
      laps: '[{"m":1}]',
    });
    assert.deepEqual(rows, [1, 2, 3].map(expected));
  });

  await t.test('with nothing new, syncs append nothing, and run one at a time', async () => {
    const before = await events();
    assert.ok(before > 0);
    server.requests.length = 0;
    const [first] = await Promise.all([sync(), sync(true)]);
    assert.equal(await events(), before);
    const paths = server.requests.map(({ url }) => url[1]).join('');
    assert.match(paths, /^d+md+m$/);
    assert.equal(first.notes[0], 'Using [redacted]');
  });

  await t.test('new fields and types widen the table', async () => {
    api.days.push(dayOf(4, ',"newField":true,"at":"unknown"').replace('4000', '0.5'));
    await sync();
    const sql = `SELECT stats__step_count AS steps, new_field, "at" FROM raw.steps_days WHERE date = '2026-01-04'`;
    assert.deepEqual(await stack.query(sql), [{ steps: 0.5, new_field: true, at: 'unknown' }]);
  });

  await t.test("a pipe gets neither another's table nor its canonical rows", async () => {
    await publisher.install(bus, {
      name: 'apple',
      input: 'live',
      transforms: [{ into: 'daily', reads: ['apple_days'], sql: 'daily.sql' }],
      files: {
        'index.ts': `export default { buildClient() {}, resources: () =>
          ['days', 'health_records'].map((name) => ({ name, async *rows() { yield { a: 1 }; } })) };`,
        'daily.sql': `SELECT 'steps' AS source, DATE '2026-01-01' AS date, 'steps' AS metric, 7 AS value, _device AS source_device FROM raw.apple_days`,
      },
    });
    await assert.rejects(
      bus.call('ingestion.syncPipe', { name: 'apple' }),
      /belongs to the pipe apple-health/,
    );
    const sql = `SELECT value FROM canonical.daily WHERE source = 'steps' AND date = '2026-01-01'`;
    assert.deepEqual(await stack.query(sql), [{ value: 1000 }]);
  });

  await t.test(
    'the token is in one file, which goes with the pipe, and so does a sync that hangs',
    async () => {
      const files = globSync(join(stack.home, '**')).filter((path) =>
        statSync(path, { throwIfNoEntry: false })?.isFile(),
      );
      const kept = join(stack.home, 'secrets', 'pipes', 'steps.json');
      assert.deepEqual(
        files.filter((path) => readFileSync(path).includes(token)),
        [kept],
      );
      assert.deepEqual(await stack.query('SELECT echo FROM raw.steps_visits WHERE echo IS NOT NULL'), [
        { echo: '[redacted]' },
      ]);

      api.held = new Promise(() => {});
      server.requests.length = 0;
      const hanging = assert.rejects(sync(), /was removed/);
      await eventually(() => server.requests.length > 0);
      await bus.call('plugin-manager.remove', { kind: 'pipe', name: 'steps' });
      await hanging;
      assert.equal(existsSync(kept), false);
    },
  );
});
