/** Builds the desktop app as `dist/desktop/shenas_VERSION_ARCH.deb`, from the packed product and the lock file. */
import { spawnSync } from 'node:child_process';
import { cpSync, globSync, mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findNatsServer } from '../cli/stack/nats-binary.ts';
import { messageOf } from '../lib/errors.ts';
import { projectRoot } from '../lib/project.ts';
import { findRuntime } from '../lib/onnx-package.ts';
import { shippedPackages } from './shipped-packages.ts';

const tauriCli = '@tauri-apps/cli@2.13.1';
const crate = join(projectRoot, 'deploy', 'desktop');
const target = resolve(process.env.CARGO_TARGET_DIR || join(crate, 'target'));
const output = join(projectRoot, 'dist', 'desktop');
const stage = join(output, 'stage');
const system = `${process.platform}-${process.arch}`;

function run(cwd: string, program: string, ...args: string[]): void {
  const env = { ...process.env, CARGO_TARGET_DIR: target };
  const { status, error } = spawnSync(program, args, { cwd, env, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  throw new Error(
    `${program} failed${error ? ` (${error.message})` : ''}. docs/desktop.md lists what it needs.`,
  );
}

function stageProduct(app: string): void {
  mkdirSync(app, { recursive: true });
  run(projectRoot, 'npm', 'pack', '--silent', '--pack-destination', stage);
  run(
    app,
    'tar',
    '--strip-components=1',
    '-xzf',
    ...globSync('*.tgz', { cwd: stage }).map((name) => join(stage, name)),
  );
  for (const { path } of shippedPackages()) {
    if (!path.startsWith('node_modules/node-' + system))
      cpSync(join(projectRoot, path), join(app, path), { recursive: true });
  }
  cpSync(findRuntime(), join(app, 'node_modules', 'onnxruntime-node'), { recursive: true });
  const otherSystems = globSync(['**/prebuilds/*', 'onnxruntime-node/bin/*/*/*'], {
    cwd: join(app, 'node_modules'),
  }).filter((path) => !path.replaceAll('/', '-').endsWith(system));
  for (const path of otherSystems) rmSync(join(app, 'node_modules', path), { recursive: true });
}

function stagePrograms(bin: string): void {
  const node = join(projectRoot, 'node_modules', `node-${system}`);
  cpSync(join(node, 'bin', 'node'), join(bin, 'node'));
  cpSync(join(node, 'LICENSE'), join(bin, 'node.LICENSE'));
  cpSync(findNatsServer(), join(bin, 'nats-server'), { dereference: true });
}

function bundle(): string {
  const debs = join(target, 'release', 'bundle', 'deb');
  const files = {
    '/usr/lib/shenas/app': join(stage, 'app'),
    '/usr/lib/shenas/bin': join(stage, 'bin'),
    '/usr/bin/shenasctl': join(crate, 'shenasctl'),
  };
  rmSync(debs, { recursive: true, force: true });
  const config = JSON.stringify({ bundle: { linux: { deb: { files } } } });
  run(crate, 'npx', '--yes', tauriCli, 'bundle', '--bundles', 'deb', '--config', config);
  const [name = ''] = globSync('*.deb', { cwd: debs });
  cpSync(join(debs, name), join(output, name));
  return join(output, name);
}

try {
  if (process.platform !== 'linux')
    throw new Error('The desktop app is built only as a .deb. Run this on Linux.');
  run(crate, 'cargo', 'build', '--release', '--locked');
  rmSync(output, { recursive: true, force: true });
  stageProduct(join(stage, 'app'));
  stagePrograms(join(stage, 'bin'));
  console.log(bundle());
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  rmSync(stage, { recursive: true, force: true });
}
