import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bundlePlugin } from '../../lib/packages/bundle.ts';
import { generateKeyFiles } from '../../lib/packages/keys.ts';
import { scratchFolder, writePlugin } from '../support/plugins.ts';

const { privateText } = generateKeyFiles();

function withFields(folder, fields) {
  const path = join(folder, 'package.json');
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), ...fields }));
  return folder;
}

test('a pipe is one module that runs from a data: URL with no file access, wherever it was built', async (t) => {
  const scratch = scratchFolder(t);
  const files = {
    'main.ts': `import * as sdk from 'shenas/sdk'; import * as same from '@shenas/sdk';
      import * as tables from '@shenas/sdk/tables'; import old from './lib/old.cjs';
      export const facts: unknown[] = [old, sdk === same, Object.keys(tables).length > 0];`,
    'lib/old.cjs': "module.exports = require('path').posix.join('a', 'b');",
  };
  const plugin = { name: 'tides', entry: 'main.ts', files };
  const bundle = await bundlePlugin(writePlugin(scratch, plugin));
  assert.equal(bundle.packageJson.shenas.entry, 'main.js');
  const elsewhere = await bundlePlugin(writePlugin(join(scratch, 'much', 'deeper'), plugin));
  assert.ok(elsewhere.archive.equals(bundle.archive));

  const load = `let url = 'data:text/javascript;base64,'; for await (const text of process.stdin) url += text;
    console.log(JSON.stringify((await import(url)).facts));`;
  const input = bundle.files.get('main.js').toString('base64');
  const printed = execFileSync(process.execPath, ['--permission', '--input-type=module', '-e', load], {
    input,
  });
  assert.deepEqual(JSON.parse(printed), ['a/b', true, true]);
});

test('what a component takes with import() is a part of its own, wherever it was built', async (t) => {
  const scratch = scratchFolder(t);
  const files = {
    'index.js': "import { html } from 'lit'; export const later = () => import('./large.js'); alert(html);",
    'large.js': "import { html } from 'lit'; export default html`seldom needed`;",
  };
  const plugin = { kind: 'component', name: 'panel', files };
  const bundle = await bundlePlugin(writePlugin(scratch, plugin));
  const entry = bundle.files.get('index.js').toString();
  const [, part] = /import\("\.\/(part-\d\.js)"\)/.exec(entry);
  assert.doesNotMatch(entry, /seldom needed/);
  assert.match(bundle.files.get(part).toString(), /seldom needed/);
  const elsewhere = await bundlePlugin(writePlugin(join(scratch, 'much', 'deeper'), plugin));
  assert.ok(elsewhere.archive.equals(bundle.archive));
});

test('only declared and known files are taken, and no dependencies or scripts', async (t) => {
  const files = {
    'index.js':
      "import { html } from 'lit'; import { repeat } from 'lit/directives/repeat.js'; alert(html, repeat);",
    'icon.svg': '<svg/>',
    'words.txt': 'declared',
    'notes.txt': 'private',
    '.env': 'TOKEN=1',
    '.hidden.css': '',
    key: privateText,
  };
  const folder = writePlugin(scratchFolder(t), { kind: 'component', name: 'panel', files });
  withFields(folder, {
    files: ['words.txt'],
    dependencies: { lit: '3' },
    scripts: { test: 'true' },
    license: 'MIT',
  });
  const bundle = await bundlePlugin(folder);
  assert.deepEqual([...bundle.files.keys()].sort(), ['icon.svg', 'index.js', 'package.json', 'words.txt']);
  const published = Object.keys(JSON.parse(bundle.files.get('package.json')));
  assert.deepEqual(published, ['name', 'version', 'description', 'license', 'type', 'shenas']);
});

test('each mistake of an author is named', async (t) => {
  const scratch = scratchFolder(t);
  const write = (plugin) => writePlugin(scratch, { name: 'tides', ...plugin });
  const withKey = () => write({ files: { 'index.ts': '', key: privateText, '.env': '' } });
  const linked = write({});
  symlinkSync(join(linked, 'package.json'), join(linked, 'view.sql'));
  const broken = write({});
  writeFileSync(join(broken, 'package.json'), '{\n "name": "a",\n}');
  const importsKey = { 'index.ts': "export { default } from './key.json';", 'key.json': privateText };
  const cases = [
    [join(scratch, 'nowhere'), /There is no .*package.json/],
    [broken, /package.json is not valid JSON at line 3/],
    [write({ files: { 'index.ts': '\nconst = 1;' } }), /index.ts:2:7: Expected identifier/],
    [write({ files: { 'index.ts': "import 'left-out';" } }), /index.ts:1:8: Could not resolve "left-out"/],
    [write({ files: { 'index.ts': "import 'shenas/sdk/none';" } }), /index.ts:1:8: Could not resolve/],
    [write({ files: {} }), /has no index.ts or index.js/],
    [write({ host: ['example.org'] }), /"host"/],
    [write({ name: 'manual' }), /"manual" is reserved/],
    [write({ version: 'v1.0' }), /version: give a version such as/],
    [write({ views: [{ name: 'v', sql: 'v.sql' }] }), /v.sql is missing/],
    [write({ kind: 'component', element: undefined }), /needs "element"/],
    [withFields(write({}), { scripts: { postinstall: 'true' } }), /no install script/],
    [withFields(withKey(), { files: ['key'] }), /would publish a private key/],
    [write({ files: importsKey }), /would publish a private key/],
    [withFields(withKey(), { files: ['.env'] }), /cannot go into a package/],
    [withFields(write({}), { files: ['../other.txt'] }), /cannot go into a package/],
    [linked, /view.sql is a link/],
  ];
  for (const [folder, message] of cases)
    await assert.rejects(bundlePlugin(folder), { name: 'ShenasError', message });
});

test('files saved as UTF-16 or with a mark give the same package, and a code page is refused', async (t) => {
  const views = [{ name: 'cafes', sql: 'view.sql' }];
  const files = { 'view.sql': "SELECT 'café' AS name\n" };
  const folder = writePlugin(scratchFolder(t), {
    kind: 'schema',
    name: 'cafes',
    title: 'Cafés',
    views,
    files,
  });
  const { archive } = await bundlePlugin(folder);
  for (const path of [join(folder, 'package.json'), join(folder, 'view.sql')]) {
    const text = readFileSync(path, 'utf8');
    writeFileSync(path, text, 'latin1');
    await assert.rejects(bundlePlugin(folder), /is not Unicode text/);
    for (const encoding of ['utf8', 'utf16le']) {
      writeFileSync(path, `\uFEFF${text.replaceAll('\n', '\r\n')}`, encoding);
      assert.ok((await bundlePlugin(folder)).archive.equals(archive));
    }
  }
  const script = { 'index.ts': Buffer.from("export default 'café';", 'latin1') };
  await assert.rejects(
    bundlePlugin(writePlugin(folder, { name: 'menu', files: script })),
    /index.ts is not UTF-8/,
  );
});
