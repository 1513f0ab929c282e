import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pino } from 'pino';
import { openGateway, temporaryHome } from './support.ts';

const signer = { origin: 'repository', fingerprint: 'ab/cd', name: 'Ada' };

/** Each file holds its plugin's name and its own. */
function install(home, kind, name, fileNames, addedAt = '2026-01-01T00:00:00.000Z') {
  const folder = join(home.plugins, kind, name);
  const files = {};
  for (const file of fileNames) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), `${name} ${file}`);
    files[file] = createHash('sha256').update(`${name} ${file}`).digest('hex');
  }
  const about = { title: name, version: '1.0.0', description: '', order: 1, input: 'files' };
  return {
    kind,
    name,
    entry: fileNames[0],
    folder,
    files,
    ...about,
    signer,
    permissions: [],
    repository: null,
    addedAt,
  };
}

async function openWithPlugins(t) {
  const state = { installed: [], stopped: [] };
  const gateway = await openGateway(
    t,
    { 'plugin-manager.list': () => state.installed, 'plugin-manager.stopped': () => state.stopped },
    { home: temporaryHome(t) },
  );
  const get = (path) => fetch(gateway.url + path);
  return { ...gateway, state, get, text: async (path) => (await get(path)).text() };
}

test("only browser plugins' signed files are served", async (t) => {
  const { home, state, send, get, text } = await openWithPlugins(t);
  const ui = install(home, 'ui', 'default', ['index.js', 'index.html', 'fonts/a.woff2', 'package.json']);
  state.installed = [ui, install(home, 'pipe', 'bank', ['index.js'])];
  writeFileSync(join(ui.folder, '..', 'outside.js'), 'outside');
  writeFileSync(join(ui.folder, 'extra.js'), 'extra');

  const listed = await (await send('GET', '/api/plugins')).json();
  assert.deepEqual(
    [listed[0].url, listed[0].signer, listed[0].folder, listed[1].url],
    ['/plugins/ui/default/index.js', signer, undefined, null],
  );
  assert.equal(await text(listed[0].url), 'default index.js');
  assert.equal(await text('/plugins/ui/default/fonts/a.woff2'), 'default fonts/a.woff2');
  for (const path of [
    'pipe/bank/index.js',
    'ui/default/..%2Foutside.js',
    'ui/default/extra.js',
    'ui/default/package.json',
    'ui/default/none.js',
  ]) {
    assert.equal((await get(`/plugins/${path}`)).status, 404, path);
  }
});

test('a changed file is not served, even while the plugin manager is down', async (t) => {
  const { home, state, offline, get, text } = await openWithPlugins(t);
  const ui = install(home, 'ui', 'default', ['index.js', 'index.html']);
  const theme = install(home, 'theme', 'default', ['theme.css']);
  state.installed = [ui, theme];
  await text('/');
  state.installed = undefined;
  offline.add('plugin-manager');
  assert.match(await text('/'), /^default index\.html<script/);

  for (const [{ folder }, file, path] of [
    [theme, 'theme.css', '/theme.css'],
    [ui, 'index.js', '/plugins/ui/default/index.js'],
  ]) {
    assert.equal(await text(path), `default ${file}`);
    writeFileSync(join(folder, file), 'edited');
    assert.equal((await (await get(path)).json()).error.kind, 'corrupt');
  }
  writeFileSync(join(ui.folder, 'index.html'), 'edited');
  assert.match(await text('/'), /has changed since it was installed\. Run <code>shenasctl ui add default/);
});

test('with no ui, or a stopped one, the page says what to run', async (t) => {
  const { state, text } = await openWithPlugins(t);
  assert.match(await text('/'), /shenasctl ui add default.*\/live\.js\?ui=none/s);
  assert.equal(await text('/theme.css'), '');
  state.stopped = [{ kind: 'ui', name: 'plain', version: '1.0.0', problem: 'It has changed.' }];
  assert.match(await text('/'), /plain is stopped.*shenasctl ui add plain/);
});

test('the theme added last is in use, and open pages are told', async (t) => {
  const { home, state, publish, send, text } = await openWithPlugins(t);
  const theme = (name, addedAt) => install(home, 'theme', name, ['theme.css'], addedAt);
  const revisions = new Set();
  for (const [added, expected] of [
    [[theme('default', null), theme('old', null)], 'old'],
    [[theme('b', '2026-01-02T00:00:00Z'), theme('a', '2026-01-01T00:00:00Z')], 'b'],
    [[theme('c', '2026-01-02T00:00:00.500Z')], 'c'],
  ]) {
    state.installed = [...state.installed, ...added];
    publish('plugin-manager.changed', { kind: 'theme', name: expected });
    revisions.add(JSON.parse(await text('/live.json')).theme);
    assert.equal(await text('/theme.css'), `${expected} theme.css`);
    const listed = await (await send('GET', '/api/plugins')).json();
    assert.deepEqual(
      listed.filter(({ inUse }) => inUse).map(({ name }) => name),
      [expected],
    );
  }
  assert.equal(revisions.size, 3);
});

test('a plugin that stops without an event is announced once', async (t) => {
  const { home, state, send, stop } = await openWithPlugins(t);
  const events = await send('GET', '/api/events');
  for (const installed of [[install(home, 'component', 'clock', ['index.js'])], [], []]) {
    state.installed = installed;
    await send('GET', '/api/plugins');
  }
  await stop();
  assert.deepEqual((await events.text()).match(/^data: .*/gm), ['data: {"kind":"component","name":"clock"}']);
});

test('the routes for plugins, keys and pipes reach their actions', async (t) => {
  const id = { kind: 'pipe', name: 'bank' };
  const key = { fingerprint: 'ab/cd', name: 'Ada', builtIn: false, plugins: [id] };
  const update = { ...id, from: '1.0.0', to: '2.0.0', gained: ['a'], done: true };
  const form = { credentials: [], settings: [] };
  const report = { resources: [], notes: ['a'] };
  const search = { text: 'a b', repository: '/r' };
  for (const [request, body, action, params, result] of [
    ['GET /api/plugins/stopped', undefined, 'plugin-manager.stopped', {}, []],
    ['GET /api/plugins/search?text=a+b&repository=/r', undefined, 'plugin-manager.search', search, []],
    ['POST /api/plugins/pipe/bank/update', {}, 'plugin-manager.update', { ...id, approve: [] }, null],
    [
      'POST /api/plugins/pipe/bank/update',
      { approve: ['a'] },
      'plugin-manager.update',
      { ...id, approve: ['a'] },
      update,
    ],
    ['DELETE /api/plugins/pipe/bank', undefined, 'plugin-manager.remove', id, {}],
    ['GET /api/trusted-keys', undefined, 'plugin-manager.keys', {}, [key]],
    ['POST /api/trusted-keys', { key: 'k' }, 'plugin-manager.trust', { key: 'k' }, key],
    ['DELETE /api/trusted-keys/ab%2Fcd', undefined, 'plugin-manager.distrust', { fingerprint: 'ab/cd' }, key],
    ['GET /api/pipes/bank/form', undefined, 'ingestion.getPipeForm', { name: 'bank' }, form],
    ['DELETE /api/pipes/bank/credentials', undefined, 'ingestion.signOutPipe', { name: 'bank' }, {}],
    ['POST /api/pipes/bank/sync', {}, 'ingestion.syncPipe', { name: 'bank', full: false }, report],
    [
      'POST /api/pipes/bank/sign-in',
      { answers: { code: '1' } },
      'ingestion.signInPipe',
      { name: 'bank', answers: { code: '1' } },
      form,
    ],
  ]) {
    const { send, calls } = await openGateway(t, {
      [action]: () => result,
      'transforms.run': () => ({ failures: [] }),
    });
    assert.deepEqual(await (await send(...request.split(' '), body)).json(), result, request);
    assert.deepEqual(calls[0].params, params);
  }
});

test('a credential is in no answer and no log line, even when its request is wrong', async (t) => {
  const secret = 'hunter2';
  const seen = [];
  const field = { name: 'token', label: 'Token', type: 'secret', optional: false, isSet: true };
  const { send, calls, stop } = await openGateway(
    t,
    { 'ingestion.configurePipe': () => ({ credentials: [{ ...field, value: secret }], settings: [] }) },
    { log: pino({}, { write: (line) => seen.push(line) }) },
  );
  for (const [body, status] of [
    [{ credentials: { token: secret } }, 200],
    [{ credentials: secret }, 400],
    [{ credential: { token: secret } }, 400],
    [`{"credentials": {"token": ${secret}}}`, 400],
  ]) {
    const response = await send('PATCH', '/api/pipes/bank/form', body);
    assert.equal(response.status, status);
    seen.push(await response.text());
  }
  await stop();
  assert.deepEqual(calls[0].params, { name: 'bank', credentials: { token: secret }, settings: {} });
  assert.match(seen.join(''), /"path":"\/api\/pipes\/bank\/form"/);
  assert.doesNotMatch(seen.join(''), new RegExp(secret));
});
