/** Compiles the SDK to JavaScript and declarations in `dist/sdk`: under `node_modules`, Node strips no types. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../lib/project.ts';
import { stampOfSources } from './source-stamp.ts';

const outdir = join(projectRoot, 'dist', 'sdk');
const stampFile = join(outdir, 'stamp');

/** Does nothing when it is fresh. */
export function buildSdk(): void {
  const stamp = stampOfSources(['lib/sdk/**/*.*', 'tsconfig*.json']);
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;
  rmSync(outdir, { recursive: true, force: true });
  const tsc = join(projectRoot, 'node_modules', 'typescript', 'bin', 'tsc');
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.sdk.json'], {
    cwd: projectRoot,
    encoding: 'utf8',
  });
  if (status !== 0)
    throw new Error(`The SDK does not build. Correct this and try again:\n${stdout}${stderr}`);
  const manifest = readFileSync(join(projectRoot, 'lib', 'sdk', 'package.json'), 'utf8');
  writeFileSync(join(outdir, 'package.json'), manifest.replaceAll('.ts"', '.js"'));
  writeFileSync(stampFile, stamp);
}
