import assert from 'node:assert/strict';
import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bundlePlugin } from '../../lib/packages/bundle.ts';
import { openShelf } from '../../services/plugin-manager/shelf.ts';
import { writePlugin } from '../support/plugins.ts';
import { eventually } from '../support/stack.ts';
import { namesOf, startSite } from './support.ts';

const tides = { kind: 'pipe', name: 'tides' };
const water = { kind: 'schema', name: 'water' };

test('a plugin lists its signer and permissions, and adding it again changes nothing', async (t) => {
  const { plugins, publisher, changes } = await startSite(t);
  const request = await publisher.publish({
    ...tides,
    input: 'live',
    hosts: ['api.example.org'],
    credentials: [{ name: 'token', label: 'Token', type: 'secret' }],
    settings: [{ name: 'server', label: 'Server', type: 'url', default: 'https://preset.example.org/v1' }],
  });
  const { plugin, added } = await plugins.add(request);
  assert.ok(added);
  assert.deepEqual(plugin.signer, { origin: 'repository', fingerprint: publisher.fingerprint, name: 'Ada' });
  assert.deepEqual(plugin.permissions, [
    'network: api.example.org',
    'network: the address given as server',
    'network: preset.example.org',
    'credential: token',
  ]);
  for (const again of [request, tides]) assert.equal((await plugins.add(again)).added, false);
  assert.deepEqual(changes, ['tides']);
});

test('any change to its folder stops that plugin alone, and add mends it', async (t) => {
  const { plugins, install, scratch } = await startSite(t);
  await install({ name: 'moon' });
  const { folder } = await install(tides);
  const file = join(folder, 'index.js');
  function link() {
    renameSync(file, join(scratch, 'outside.js'));
    symlinkSync(join(scratch, 'outside.js'), file);
  }
  const damages = [
    [() => appendFileSync(file, ' '), /index.js has changed/],
    [() => appendFileSync(join(folder, 'package.json'), ' '), /package.json has changed/],
    [() => writeFileSync(join(folder, 'extra.js'), ''), /"extra.js" has been added/],
    [() => mkdirSync(join(folder, 'node_modules')), /"node_modules" has been added/],
    [() => rmSync(file), /index.js has been removed/],
    [link, /index.js has been removed or replaced/],
    [() => appendFileSync(join(folder, '.archive'), '!'), /archive or signature has changed/],
    [() => rmSync(join(folder, '.signature')), /archive or signature has changed/],
  ];
  for (const [damage, problem] of damages) {
    damage();
    assert.deepEqual(namesOf(plugins.installed()), ['moon']);
    assert.match(plugins.stopped()[0].problem, problem);
    assert.ok((await plugins.add(tides)).added);
    assert.deepEqual([namesOf(plugins.installed()), plugins.stopped()], [['moon', 'tides'], []]);
  }
});

test('a remembered check does not hide a change that keeps size and modification time', async (t) => {
  const { home, install } = await startSite(t);
  const file = join((await install(tides)).folder, 'index.js');
  utimesSync(file, 1, 1);
  const shelf = openShelf(home.plugins, () => Date.now() + 60_000);
  const [{ contents }] = shelf.scan();
  assert.equal(shelf.scan()[0].contents, contents);
  const { ctimeMs } = statSync(file);
  await eventually(() => {
    writeFileSync(file, readFileSync(file).with(0, 32));
    utimesSync(file, 1, 1);
    return statSync(file).ctimeMs !== ctimeMs;
  });
  assert.match(shelf.scan()[0].fault, /index.js has changed/);
});

test('dropping a key stops its plugins until it is trusted again', async (t) => {
  const { plugins, publisher, install, refuses, changes } = await startSite(t);
  await install(tides);
  await plugins.add({ kind: 'pipe', name: 'stock' });
  await assert.rejects(plugins.distrust(plugins.keys()[0].fingerprint), /part of shenas/);
  await assert.rejects(plugins.distrust(''), /No trusted key/);
  await assert.rejects(plugins.trust(readFileSync(publisher.keyFile, 'utf8')), /is a private key/);
  await assert.rejects(plugins.trust(publisher.publicText, 'Built-in'), /Choose another/);

  assert.deepEqual((await plugins.distrust(publisher.fingerprint.slice(0, 8))).plugins, [tides]);
  assert.deepEqual(namesOf(plugins.installed()), ['stock']);
  assert.match(plugins.stopped()[0].problem, /no longer trusted/);
  await refuses(tides, /untrusted key/);
  await plugins.trust(publisher.publicText);
  assert.deepEqual(namesOf(plugins.installed()), ['stock', 'tides']);
  assert.deepEqual(changes, ['tides', 'stock', 'tides', 'tides']);
});

test('a damaged key file trusts only the built-in key, and is not overwritten', async (t) => {
  const { home, plugins, publisher, install } = await startSite(t);
  await install(tides);
  await plugins.add({ kind: 'pipe', name: 'stock' });
  writeFileSync(join(home.state, 'trusted-keys.json'), '{');
  assert.deepEqual(namesOf(plugins.installed()), ['stock']);
  await assert.rejects(plugins.trust(publisher.publicText), /trusted-keys.json is not valid JSON/);
});

test('an update waits for approval of what it gains, through a new requirement too', async (t) => {
  const { plugins, publisher, install, refuses } = await startSite(t);
  await install({ ...tides, hosts: ['a.example.org'] });
  assert.equal(await plugins.update(tides), null);
  await publisher.publish({ ...tides, version: '1.1.0', hosts: ['a.example.org'] });
  await publisher.publish({ ...tides, version: '3.0.0-beta.1' });
  assert.deepEqual(await plugins.update(tides), {
    ...tides,
    from: '1.0.0',
    to: '1.1.0',
    gained: [],
    done: true,
  });

  const panel = { kind: 'component', name: 'panel' };
  await publisher.publish(panel);
  const next = await publisher.publish({
    ...tides,
    version: '2.0.0',
    hosts: ['b.example.org'],
    requires: [panel],
  });
  const gained = [
    'adds the component panel: runs in the dashboard with full access',
    'network: b.example.org',
  ];
  const asked = await plugins.update({ ...tides, approve: gained.slice(1) });
  assert.deepEqual([asked.done, asked.gained], [false, gained]);
  await refuses(next, /may do more than the installed one/);
  assert.ok((await plugins.update({ ...tides, approve: gained })).done);
  assert.deepEqual(namesOf(plugins.installed()), ['tides', 'panel']);
});

test('requirements come all or not at all, and a built-in one never from elsewhere', async (t) => {
  const { plugins, publisher, refuses } = await startSite(t);
  const stock = { kind: 'pipe', name: 'stock' };
  await publisher.publish({ ...stock, version: '9.0.0' });
  const request = await publisher.publish({ ...tides, requires: [stock, water] });
  await refuses(request, /needs the schema water.*has no schema named water/);
  await publisher.publish(water);
  const { alsoAdded } = await plugins.add(request);
  assert.deepEqual(
    alsoAdded.map(({ signer }) => signer.origin),
    ['built-in', 'repository'],
  );
  await assert.rejects(plugins.remove(water), /The pipe tides needs the schema water/);
});

test('two plugins that need each other can be added and removed', async (t) => {
  const { plugins, publisher, install } = await startSite(t);
  await publisher.publish({ ...water, requires: [tides] });
  await install({ ...tides, requires: [water] });
  for (const id of [water, tides]) await plugins.remove(id);
  assert.deepEqual(plugins.installed(), []);
});

test('of two adds at once, the older version does not land on the newer', async (t) => {
  const { plugins, publisher } = await startSite(t);
  await publisher.publish(tides);
  const request = await publisher.publish({ ...tides, version: '2.0.0' });
  await Promise.allSettled(
    ['2.0.0', '1.0.0', '1.0.0'].map((version) => plugins.add({ ...request, version })),
  );
  assert.equal(plugins.installed()[0].version, '2.0.0');
});

test('after a crash at any step of a change, all of it is there or none', async (t) => {
  const { scratch, home, start, publisher, install } = await startSite(t);
  const [before, after] = [join(scratch, 'before'), join(scratch, 'after')];
  await install(tides);
  cpSync(home.plugins, before, { recursive: true });
  await publisher.publish(water);
  await install({ ...tides, version: '2.0.0', requires: [water] });
  cpSync(home.plugins, after, { recursive: true });

  const at = (path) => join(home.plugins, path);
  function move(from, to) {
    mkdirSync(join(at(to), '..'), { recursive: true });
    renameSync(at(from), at(to));
  }
  const steps = [
    () => cpSync(after, at('.change/new'), { recursive: true }),
    () => move('.change/new', '.change/ready'),
    () => move('pipe/tides', '.change/old/pipe/tides'),
    () => move('.change/ready/pipe/tides', 'pipe/tides'),
    () => move('.change/ready/schema/water', 'schema/water'),
  ];
  for (let done = 1; done <= steps.length; done++) {
    rmSync(home.plugins, { recursive: true });
    cpSync(before, home.plugins, { recursive: true });
    for (const step of steps.slice(0, done)) step();
    const found = (await start()).installed().map(({ name, version }) => `${name} ${version}`);
    assert.deepEqual(found, done === 1 ? ['tides 1.0.0'] : ['tides 2.0.0', 'water 1.0.0']);
    assert.ok(!existsSync(at('.change')));
  }
});

test('a dev plugin is marked, is checked like any other, and cannot replace a signed one', async (t) => {
  const { scratch, plugins, install, start } = await startSite(t);
  const develop = async (plugin) =>
    plugins.develop((await bundlePlugin(writePlugin(scratch, plugin))).archive);
  await develop(tides);
  const { signer, title, folder } = await develop({ ...tides, title: 'Again' });
  assert.deepEqual([signer, title], [{ origin: 'dev', fingerprint: null, name: null }, 'Again']);
  assert.equal((await start()).installed()[0].signer.origin, 'dev');
  appendFileSync(join(folder, 'index.js'), ' ');
  assert.match(plugins.stopped()[0].problem, /has changed.*unsigned dev plugin/);

  assert.equal((await install(tides)).signer.origin, 'repository');
  await assert.rejects(develop(tides), /cannot replace the installed pipe tides/);
});

test('search looks in the built-in repository and in those of installed plugins', async (t) => {
  const { plugins, publisher, install, faults } = await startSite(t);
  const { repository } = await publisher.publish({ name: 'moon', description: 'Phases of the Moon' });
  assert.deepEqual(namesOf(await plugins.search({})), ['stock']);
  assert.deepEqual(namesOf(await plugins.search({ repository })), ['moon']);
  await install(tides);
  assert.deepEqual(namesOf(await plugins.search({ text: 'moon PHASES' })), ['moon']);
  assert.deepEqual(namesOf(await plugins.search({ only: 'built-in' })), ['stock']);
  assert.deepEqual(
    (await plugins.search({})).map(({ installed }) => installed),
    [null, null, '1.0.0'],
  );
  rmSync(repository, { recursive: true });
  assert.deepEqual([namesOf(await plugins.search({})), faults], [['stock'], [repository]]);
  await assert.rejects(plugins.search({ repository }), /no plugin repository at/);
});
