/** Runs the Python side of a comparison, confined. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf } from '../../lib/errors.ts';
import { assertConfinable, confinement } from '../confinement.ts';

const longestRun = 30 * 60_000;
const howToInstall = `Make an environment with the peers from PyPI, and name its Python:
  python3 -m venv ~/peers && ~/peers/bin/pip install -r load-tests/learning/requirements.txt
  export SHENAS_PEERS_PYTHON=~/peers/bin/python`;

/** Gives `compare` a temporary folder, and a function that runs one of the Python files beside this one on it. */
export async function withPeers(compare) {
  const folder = mkdtempSync(join(tmpdir(), 'peers-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
  try {
    const python = findPython();
    await compare(folder, (script) => runConfined(python, script, folder));
  } catch (error) {
    console.error(messageOf(error));
    process.exitCode = 1;
  }
}

function findPython() {
  const setting = process.env.SHENAS_PEERS_PYTHON;
  if (!setting) throw new Error(`SHENAS_PEERS_PYTHON is not set. ${howToInstall}`);
  const python = setting.includes('/') ? resolve(setting) : setting;
  // Reads the packages' records, and imports none of them.
  const check = `from importlib.metadata import version
for name in ("flwr", "ray", "torch", "dp-accounting"): version(name)`;
  if (spawnSync(python, ['-c', check]).status !== 0) {
    throw new Error(`${setting} is not a Python with Flower, PyTorch and dp-accounting. ${howToInstall}`);
  }
  assertConfinable();
  return python;
}

async function runConfined(python, script, folder) {
  const logFile = join(folder, 'python.log');
  const log = openSync(logFile, 'w');
  const child = spawn('setpriv', [...confinement, python, join(import.meta.dirname, script), folder], {
    cwd: folder,
    env: {
      PATH: process.env.PATH,
      HOME: folder,
      TMPDIR: folder,
      PYTHONDONTWRITEBYTECODE: '1',
      FLWR_TELEMETRY_ENABLED: '0',
      FLWR_DISABLE_UPDATE_CHECK: '1',
      RAY_USAGE_STATS_ENABLED: '0',
    },
    stdio: ['ignore', log, log],
    timeout: longestRun,
    killSignal: 'SIGKILL',
  });
  closeSync(log);
  const [code, signal] = await once(child, 'exit');
  if (code === 0) return;
  throw new Error(`${script} ended with ${code ?? signal}:\n${readFileSync(logFile, 'utf8').slice(-4000)}`);
}
