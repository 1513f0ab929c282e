import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { globSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { SaxesParser } from 'saxes';
import { launchdAgent, systemdUnit, upCommand } from '../../cli/autostart/units.ts';
import { systemFolders } from '../../lib/system-folders.ts';
import { folderWith } from '../ingestion/fixtures.ts';
import { launch } from '../support/stack.ts';

const awkward = `/a b/100%h/$HOME/"it's"\\/<é&>`;

test("folders follow each system's convention, and a relative XDG setting is ignored", () => {
  assert.deepEqual(systemFolders('darwin', { XDG_DATA_HOME: '/data' }, '/Users/a'), {
    data: '/Users/a/Library/Application Support',
    cache: '/Users/a/Library/Caches',
    autostart: '/Users/a/Library/LaunchAgents',
  });
  assert.deepEqual(systemFolders('linux', { XDG_DATA_HOME: '/data', XDG_CACHE_HOME: 'cache' }, '/home/a'), {
    data: '/data',
    cache: '/home/a/.cache',
    autostart: '/home/a/.config/systemd/user',
  });
});

test('each way of serving comes back as its flags', () => {
  const flagsOf = (serving) => upCommand({ serving }).slice(1).join(' ');
  const own = { cert: '/own', key: '/own', authority: '/own' };
  assert.equal(flagsOf({}), '');
  assert.equal(flagsOf({ host: '0.0.0.0', name: '10.0.0.2', tls: own }), '--host 0.0.0.0');
  assert.equal(flagsOf({ host: '10.0.0.2', name: 'attic', tls: own }), '--host attic');
  assert.equal(
    flagsOf({ host: '10.0.0.2', name: 'example.org', tls: { cert: '/c', key: '/k' } }),
    '--host 10.0.0.2 --tls-cert /c --tls-key /k',
  );
  assert.equal(flagsOf({ host: '10.0.0.2', name: '10.0.0.2' }), '--host 10.0.0.2 --allow-http');
  assert.equal(flagsOf({ publicUrl: 'https://example.org' }), '--public-url https://example.org');
  assert.equal(flagsOf({ publicUrl: 'http://example.org' }), '--public-url http://example.org --allow-http');
});

test('a launchd agent holds any path as it is', () => {
  const texts = [];
  const parser = new SaxesParser();
  parser.on('text', (text) => text.trim() && texts.push(text));
  const agent = { program: ['/node', awkward], port: 0, serving: {}, env: { SHENAS_HOME: awkward } };
  parser.write(launchdAgent(agent, 'app.shenas', '/log')).close();
  assert.deepEqual(texts.slice(2, 8), ['ProgramArguments', '/node', awkward, 'up', '--port', '0']);
  assert.deepEqual(texts.slice(8, 11), ['EnvironmentVariables', 'SHENAS_HOME', awkward]);
});

const skip = spawnSync('systemd-analyze', ['--version']).error && 'systemd is not installed';
test('systemd reads any path in a unit as it is', { skip }, (t) => {
  const scratch = folderWith(t);
  const [node, file] = [join(scratch, 'my 100% node'), join(scratch, 'shenas.service')];
  symlinkSync(process.execPath, node);
  writeFileSync(
    file,
    systemdUnit({ program: [node, '/a b/%h/$x'], serving: {}, env: { SHENAS_HOME: awkward } }),
  );
  const verify = (more) =>
    spawnSync('systemd-analyze', ['--user', 'verify', file], {
      env: { ...process.env, XDG_RUNTIME_DIR: scratch, ...more },
      encoding: 'utf8',
    });
  const { status, stderr } = verify();
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stderr, /shenas\.service/);
  const { stdout } = verify({ SYSTEMD_LOG_LEVEL: 'debug' });
  assert.ok(stdout.includes(`Environment: SHENAS_HOME=${awkward}\n`), stdout);
  assert.ok(stdout.includes(`Command Line: "${node}" "/a b/%h/\\$\\$x" up\n`), stdout);
});

test(
  'autostart keeps its flags, and a refusal changes nothing',
  { skip: process.platform !== 'linux' },
  async (t) => {
    const scratch = folderWith(t);
    const bin = join(scratch, 'bin');
    mkdirSync(bin);
    const systemctlDoes = (script) =>
      writeFileSync(join(bin, 'systemctl'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    const run = (...args) =>
      launch(join(scratch, 'home'), ['autostart', ...args], { PATH: bin, XDG_CONFIG_HOME: scratch }).finished;
    const units = () =>
      globSync(join(scratch, 'systemd/user/*.service')).map((file) => readFileSync(file, 'utf8'));

    assert.match((await run('on')).stderr, /systemd did not take the unit.*Without systemd/);
    assert.deepEqual(units(), []);

    systemctlDoes(`echo "$@" >${scratch}/asked`);
    await run('on', '--port', '7300', '--public-url', 'https://example.org');
    assert.match(readFileSync(join(scratch, 'asked'), 'utf8'), /^--user enable shenas-\w{8}\.service\n$/);
    assert.match(
      (await run('on', '--port', '7301')).stdout,
      /up --port 7301 --public-url https:\/\/example\.org`/,
    );
    const before = units();
    assert.match(before[0], /SHENAS_MESH_HOST=127\.0\.0\.1[^]*"up" "--port" "7301" "--public-url"/);

    systemctlDoes('echo No bus >&2; exit 1');
    assert.match((await run('on', '--port', '7302')).stderr, /\(No bus\)/);
    assert.deepEqual(units(), before);
    assert.match((await run('off')).stdout, /no longer starts/);
    assert.deepEqual(units(), []);
  },
);
