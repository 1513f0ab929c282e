import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { test } from 'node:test';

const root = join(import.meta.dirname, '..', '..');
const core = 'shenas(core-imports-no-plugin)';
const plugin = 'shenas(plugin-imports-only-sdk)';

const cases = [
  ['services/store', "import '../../plugins/pipe/a/index.ts';", core],
  ['gateway', "await import('../plugins/pipe/a/index.ts');", core],
  ['cli', 'await import(`../plugins/${process.title}/index.ts`);', core],
  ['cli', "await import('../dist/plugins/' + process.title);", core],
  ['lib', "export * from '../ui/shell.ts';", core],
  ['lib', "export type A = import('../plugins/pipe/a/index.ts').A;", core],
  ['scripts', "require('@shenas/pipe-a');", core],
  ['services/store', "import '../mesh/mesh.ts';", 'eslint(no-restricted-imports)'],
  ['services/store', "import '../../lib/bus.ts';\nimport '@shenas/sdk';\nimport './plugins/a.ts';", null],
  ['plugins/pipe/a', "import '../../../lib/bus.ts';", plugin],
  ['plugins/pipe/a', "await import('../../../lib/sdk/index.ts');", plugin],
  ['plugins/pipe/a', "export { b } from '../ab/index.ts';", plugin],
  ['plugins/pipe/a', "import './deep/../../b/index.ts';", plugin],
  ['plugins/pipe/a', "import '@shenas/sdk/../bus.ts';", plugin],
  ['plugins/pipe/a', "import 'shenas/lib/bus.ts';", plugin],
  ['plugins/component/a', "import '../../../ui/shell.ts';", plugin],
  ['templates/pipe', "import '../../lib/bus.ts';", plugin],
  ['ui', "import '../gateway/app.ts';", plugin],
  ['plugins/ui/default', "import '../../../ui/shell.ts';", null],
  ['plugins/pipe/a/deep', "import '../own.ts';\nimport '@shenas/sdk/tables';\nimport 'lit';", null],
  ['plugins/pipe/a', 'await import(`./${process.title}.ts`);', null],
];

test('the linter keeps the core and the plugins apart', (t) => {
  const project = realpathSync(mkdtempSync(join(tmpdir(), 'shenas-lint-')));
  t.after(() => rmSync(project, { recursive: true }));
  for (const file of [
    '.oxlintrc.json',
    'scripts/lint-boundaries.ts',
    'scripts/package.json',
    'lib/sdk/package.json',
  ])
    cpSync(join(root, file), join(project, file));
  const files = cases.map(([folder, code], index) => {
    const file = `${folder}/case-${index}.ts`;
    mkdirSync(dirname(join(project, file)), { recursive: true });
    writeFileSync(join(project, file), `${code}\n`);
    return file;
  });

  const oxlint = join(root, 'node_modules', 'oxlint', 'bin', 'oxlint');
  const { stdout } = spawnSync(process.execPath, [oxlint, '--format', 'json'], {
    cwd: project,
    encoding: 'utf8',
  });
  const { diagnostics } = JSON.parse(stdout);
  for (const [index, [folder, code, rule]] of cases.entries()) {
    const fired = diagnostics.filter(({ filename }) => filename === files[index]).map((found) => found.code);
    assert.deepEqual(fired, rule ? [rule] : [], `${folder}: ${code}`);
  }
});
