import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import manifest from '../../package.json' with { type: 'json' };
import { pinnedVersion } from '../../lib/onnx-package.ts';

const engine = import.meta.resolve('../../services/learner/engine/engine.ts');

/** What a process prints that opens an engine on a runtime made of `source`. */
function openOn(t, source) {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-runtime-'));
  t.after(() => rmSync(folder, { recursive: true }));
  if (source) {
    mkdirSync(join(folder, 'dist'));
    writeFileSync(join(folder, 'dist', 'binding.js'), '');
    writeFileSync(join(folder, 'index.js'), source);
  }
  const script = `const { openEngine } = await import(${JSON.stringify(engine)});
    console.log('imported');
    await openEngine({ inputs: 1, layers: [{ units: 1 }], loss: { name: 'squared' } })
      .catch((error) => console.log(error.message));`;
  const env = { ...process.env, SHENAS_ONNXRUNTIME: folder, ORT_DISABLE_TELEMETRY: '0' };
  return spawnSync(process.execPath, ['--input-type=module', '-e', script], { env, encoding: 'utf8' }).stdout;
}

test('the runtime loads only when an engine opens, with its telemetry already off', (t) => {
  const output = openOn(t, `console.log('loaded with', process.env.ORT_DISABLE_TELEMETRY)`);
  assert.equal(output, 'imported\nloaded with 1\n');
});

test('a runtime that is missing or broken is reported with the cure', (t) => {
  assert.match(openOn(t), /not the folder of onnxruntime-node. Correct or unset it/);
  assert.match(openOn(t, `throw new Error('wrong ELF class')`), /wrong ELF class.*set SHENAS_ONNXRUNTIME/);
});

test('the version that is fetched is the one that is installed', () => {
  assert.equal(pinnedVersion, manifest.optionalDependencies['onnxruntime-node']);
});
