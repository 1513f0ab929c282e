/** `npm run bench -- [JOB...] [--runs N] [--share X]`: installs the peers, then runs the jobs cut off from the network. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../lib/errors.ts';
import { assertConfinable, confinement } from '../confinement.ts';
import { jobs } from './jobs/index.ts';
import { installPeers } from './peers.ts';

const longestRunMs = 3 * 3_600_000;

function readRequest() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { runs: { type: 'string', default: '3' }, share: { type: 'string', default: '1' } },
  });
  const [runs, share] = [Number(values.runs), Number(values.share)];
  const unknown = positionals.find((name) => !Object.hasOwn(jobs, name));
  if (unknown) throw new Error(`There is no job ${unknown}. The jobs are ${Object.keys(jobs).join(', ')}.`);
  if (!Number.isInteger(runs) || runs < 1 || runs > 20)
    throw new Error('--runs takes a number from 1 to 20.');
  if (!(share >= 0.01 && share <= 1)) throw new Error('--share takes a number from 0.01 to 1.');
  return { names: positionals.length > 0 ? positionals : Object.keys(jobs), runs, share };
}

try {
  const request = readRequest();
  assertConfinable();
  installPeers(request.names.flatMap((name) => jobs[name].needs ?? []));
  const folder = mkdtempSync(join(tmpdir(), 'bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const runner = [process.execPath, join(import.meta.dirname, 'run-jobs.ts'), JSON.stringify(request)];
  const child = spawn('setpriv', [...confinement, ...runner], {
    env: { ...process.env, TMPDIR: folder },
    stdio: ['ignore', 'inherit', 'inherit'],
    timeout: longestRunMs,
    killSignal: 'SIGKILL',
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill('SIGKILL'));
  process.exitCode = (await once(child, 'exit'))[0] ?? 1;
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
