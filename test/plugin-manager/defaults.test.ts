import assert from 'node:assert/strict';
import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { currentBuild } from '../../lib/packages/built-in.ts';
import { holdsPrivateKey } from '../../lib/packages/keys.ts';
import { readPluginFile } from '../../lib/plugin-files.ts';
import { writePlugin } from '../support/plugins.ts';
import { contentsOf, createSite, namesOf } from './support.ts';

const charts = { kind: 'component', name: 'charts' };
const money = { kind: 'schema', name: 'money' };
const bank = { kind: 'pipe', name: 'bank' };
const saying = (text) => ({ files: { 'index.ts': `console.log('${text}');` } });

function setUp(t) {
  const site = createSite(t);
  const namesAfterStart = async () => namesOf((await site.start()).installed());
  return { ...site, namesAfterStart, record: join(site.home.state, 'default-plugins.json') };
}

test('an upgrade brings a new component, but not one that was removed', async (t) => {
  const { build, start, namesAfterStart, record } = setUp(t);
  // As the first release left it, after the person removed the charts.
  writeFileSync(record, '{"format":1,"added":[{"kind":"component","name":"charts"}]}');
  await build(charts, { kind: 'component', name: 'devices' }, bank, { kind: 'theme', name: 'loud' });
  assert.deepEqual(await namesAfterStart(), ['devices']);

  await (await start()).remove({ kind: 'component', name: 'devices' });
  assert.deepEqual(await namesAfterStart(), []);
});

test('a new component waits rather than bring back what it requires', async (t) => {
  const { build, start, namesAfterStart } = setUp(t);
  await build(money);
  await (await start()).remove(money);
  await build(money, { kind: 'component', name: 'budget', requires: [money] });
  assert.deepEqual(await namesAfterStart(), []);

  await (await start()).add(money);
  assert.deepEqual(await namesAfterStart(), ['money', 'budget']);
});

test('a damaged record is reported, and brings nothing back', async (t) => {
  const { build, start, namesAfterStart, faults, record } = setUp(t);
  await build(charts);
  await (await start()).remove(charts);
  writeFileSync(record, '{"format":1,"add');
  assert.deepEqual(await namesAfterStart(), []);
  assert.deepEqual(faults, [record]);
});

test('built-in plugins follow a new build at the next start, and a running home keeps its own', async (t) => {
  const { build, start, builtInRoot } = setUp(t);
  await build({ ...charts, ...saying('old') }, bank, money);
  const running = await start();
  const before = running.installed().at(-1);
  await build({ ...charts, ...saying('new') }, bank);
  assert.equal((await running.add(bank)).plugin.signer.fingerprint, before.signer.fingerprint);

  const restarted = await start();
  const after = restarted.installed().at(-1);
  assert.deepEqual(namesOf(restarted.installed()), ['bank', 'charts']);
  assert.match(String(await readPluginFile(after, 'index.js')), /new/);
  assert.notEqual(after.signer.fingerprint, before.signer.fingerprint);
  assert.equal(after.addedAt, before.addedAt);
  assert.match(restarted.stopped()[0].problem, /This build of shenas does not hold it/);
  assert.ok(!contentsOf(builtInRoot).some(([, content]) => content && holdsPrivateKey(content)));
});

test("the unsigned folders of the last release become this build's, and no other folder loads", async (t) => {
  const { build, start, scratch, home, record } = setUp(t);
  for (const old of [bank, money, { kind: 'pipe', name: 'copied-in' }]) {
    const files = { 'index.js': 'old', 'gone.sql': 'SELECT 1' };
    cpSync(writePlugin(scratch, { ...old, files }), join(home.plugins, old.kind, old.name), {
      recursive: true,
    });
  }
  writeFileSync(record, JSON.stringify({ format: 1, added: [money, charts] }));
  await build({ ...bank, requires: [money], ...saying('new') }, money, charts);

  const plugins = await start();
  const [migrated] = plugins.installed();
  assert.deepEqual(namesOf(plugins.installed()), ['bank', 'money']);
  assert.equal(migrated.signer.origin, 'built-in');
  assert.match(readFileSync(join(migrated.folder, 'index.js'), 'utf8'), /new/);
  assert.ok(!existsSync(join(migrated.folder, 'gone.sql')));
  assert.deepEqual(namesOf(plugins.stopped()), ['copied-in']);
  assert.match(plugins.stopped()[0].problem, /not signed/);
});

test('a changed built-in archive is neither offered nor installed, and holds up no other', async (t) => {
  const { build, start, builtInRoot } = setUp(t);
  await build(charts, money);
  appendFileSync(join(currentBuild(builtInRoot).folder, '-/component/charts-1.0.0.tgz'), '!');
  const plugins = await start();
  assert.deepEqual(namesOf(plugins.installed()), ['money']);
  assert.deepEqual(namesOf(await plugins.available()), ['money']);
  await assert.rejects(plugins.add(charts), /does not match its signature/);
});

test('what is on offer can be read without installing it, even after its copy is lost', async (t) => {
  const { build, start } = setUp(t);
  await build({ ...bank, ...saying('hello') });
  const plugins = await start();
  rmSync((await plugins.available('pipe'))[0].folder, { recursive: true });
  assert.match(String(await readPluginFile((await plugins.available('pipe'))[0], 'index.js')), /hello/);
  assert.deepEqual(plugins.installed(), []);
});
