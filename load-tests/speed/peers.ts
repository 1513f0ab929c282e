/** The peers live in the user's cache, or in SHENAS_BENCH_PEERS, apart from the product's dependencies. */
import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { userCache } from '../../lib/user-cache.ts';

export const peersFolder = resolve(process.env.SHENAS_BENCH_PEERS || join(userCache, 'bench-peers'));
export const pythonTool = (name) => join(peersFolder, 'venv', 'bin', name);
export const peerScript = (name) => join(import.meta.dirname, 'peers', name);

const install = (command, ...args) => execFileSync(command, args, { cwd: peersFolder, stdio: 'inherit' });
const installers = {
  'requirements.txt': (list) => {
    install('python3', '-m', 'venv', 'venv');
    install(pythonTool('pip'), 'install', '--quiet', '--requirement', list);
  },
  'npm-packages.txt': (list) => {
    const packages = readFileSync(list, 'utf8').trim().split('\n');
    install('npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund', '--prefix', '.', ...packages);
  },
};

/** A copy of each list records that it is installed. */
export function installPeers(lists) {
  for (const name of new Set(lists)) {
    const [list, record] = [peerScript(name), join(peersFolder, name)];
    if (existsSync(record) && readFileSync(record).equals(readFileSync(list))) continue;
    console.log(`Installing ${name} into ${peersFolder}`);
    mkdirSync(peersFolder, { recursive: true });
    installers[name](list);
    copyFileSync(list, record);
  }
}

/** Runs a peer with `folder` as its home, and gives what it printed. */
export async function runPeer(folder, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, {
    cwd: folder,
    env: {
      PATH: process.env.PATH,
      HOME: folder,
      TMPDIR: folder,
      DLT_DATA_DIR: folder,
      RUNTIME__DLTHUB_TELEMETRY: 'false',
    },
    timeout: 30 * 60_000,
  });
  return stdout;
}
