import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { scaffold } from '../../cli/authoring/scaffold.ts';
import { pluginManifest } from '../../lib/contracts/plugin-manifest.ts';
import { shenasctl } from '../support/stack.ts';

const root = join(import.meta.dirname, '..', '..');
const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc');

function emptyFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "shenas's author "));
  t.after(() => rmSync(folder, { recursive: true }));
  const env = { ...process.env, SHENAS_HOME: join(folder, 'unused-home') };
  const node = (...args) => spawnSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8' });
  return { folder, node };
}

function assertPasses({ status, stdout, stderr }) {
  assert.equal(status, 0, stdout + stderr);
}

test('each scaffold takes its name and passes tsc where it stands', (t) => {
  const { folder, node } = emptyFolder(t);
  for (const kind of readdirSync(join(root, 'templates'))) {
    const name = `${kind}-2-go`;
    const files = scaffold(kind, name, folder);
    const read = (file) => readFileSync(join(folder, name, file), 'utf8');
    const manifest = pluginManifest.parse(JSON.parse(read('package.json')).shenas);
    assert.deepEqual([manifest.kind, manifest.name], [kind, name]);
    for (const file of files) assert.doesNotMatch(read(file), /my.plugin/i);
    if (files.includes('index.ts')) assertPasses(node(tsc, '--project', name));
  }
});

test('the pipe is one short source file, and `plugin test` runs tests of it with no install', (t) => {
  const { folder, node } = emptyFolder(t);
  assertPasses(node(shenasctl, 'plugin', 'new', 'pipe', 'walks'));
  assert.deepEqual(readdirSync(folder), ['walks']);
  assert.deepEqual(readdirSync(join(folder, 'walks')), ['index.ts', 'package.json', 'tsconfig.json']);
  assert.ok(readFileSync(join(folder, 'walks', 'index.ts'), 'utf8').split('\n').length <= 30);
  assert.match(node(shenasctl, 'plugin', 'test', 'walks').stderr, /walks has no tests/);

  function testFor(rows) {
    writeFileSync(
      join(folder, 'walks', 'index.test.ts'),
      `import assert from 'node:assert/strict';
       import { runPipe } from 'shenas/sdk/testing';
       import pipe from './index.ts';
       const fetch = (_, url) => (url.searchParams.get('page') === '1' ? [{ id: 7 }] : []);
       const { tables } = await runPipe(pipe, { settings: { url: 'http://localhost' }, fetch });
       assert.equal(tables.walks.length, ${rows});`,
    );
    return node(shenasctl, 'plugin', 'test', 'walks');
  }
  assertPasses(testFor(1));
  const failed = testFor(2);
  assert.equal(failed.status, 1);
  assert.match(failed.stderr, /tests of walks failed/);
});

test('a bad kind, a bad name and a taken folder are refused, and nothing is written', (t) => {
  const { folder } = emptyFolder(t);
  mkdirSync(join(folder, 'taken'));
  assert.throws(() => scaffold('pipe', 'taken', folder), /exists already/);
  assert.throws(() => scaffold('../ui', 'a', folder), /not a kind of plugin. Choose one of: pipe, schema/);
  assert.throws(() => scaffold('pipe', 'manual', folder), /what the person types/);
  for (const name of ['', 'Walks', '2go', 'a_b', '../a', 'a/b', 'a\n', 'a'.repeat(65)])
    assert.throws(() => scaffold('pipe', name, folder), /cannot name a plugin/);
  assert.deepEqual(readdirSync(folder, { recursive: true }), ['taken']);
});

test('a project that links the package gets the SDK with its types, and nothing else', (t) => {
  const { folder, node } = emptyFolder(t);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules', 'shenas'), 'junction');
  symlinkSync(join(root, 'node_modules', '@types'), join(folder, 'node_modules', '@types'), 'junction');
  const source = (mode) => `
    import { definePipe } from 'shenas/sdk';
    import type { Host } from 'shenas/sdk/browser';
    import * as tables from 'shenas/sdk/tables';
    import { runPipe } from 'shenas/sdk/testing';
    export const count = (host: Host) => host.query('SELECT 1');
    const pipe = definePipe({
      buildClient: () => 7,
      resources: (id) => [{ name: 'a', mode: '${mode}', async *rows() { yield { id }; } }],
    });
    console.log((await runPipe(pipe)).tables.a?.[0]?.id, Object.keys(tables).length > 0);`;
  const options =
    '--noEmit --strict --skipLibCheck --allowImportingTsExtensions --module nodenext --target esnext';
  const check = () => node(tsc, ...options.split(' '), '--types', 'node', 'main.mts');

  writeFileSync(join(folder, 'main.mts'), source('append'));
  assertPasses(check());
  assert.equal(node('main.mts').stdout, '7 true\n');
  writeFileSync(join(folder, 'main.mts'), source('upsert'));
  assert.match(check().stdout, /"upsert"/);
  assert.match(node('--eval', "import('shenas/lib/bus.ts')").stderr, /ERR_PACKAGE_PATH_NOT_EXPORTED/);
});
