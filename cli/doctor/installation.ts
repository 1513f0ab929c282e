/** Whether the programs that shenas runs on are there and start. Nothing is fetched. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cure as runtimeCure, locateRuntime } from '../../lib/onnx-package.ts';
import { builtInRoot, currentBuild } from '../../lib/packages/built-in.ts';
import { hasSources, projectRoot } from '../../lib/project.ts';
import { cure as natsCure, locateNatsServer } from '../stack/nats-binary.ts';
import { failed, ok, warning, type Checks, type Verdict } from './finding.ts';

const reinstall = hasSources
  ? `Run \`npm ci\` and \`npm run setup\` in ${projectRoot}.`
  : 'Install shenas again, with its optional packages.';
const system = `${process.platform}-${process.arch}`;

export const installationChecks: Checks = {
  shenas() {
    const { version } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
    if (process.platform === 'win32')
      return failed('It does not run on Windows itself.', 'Run it under WSL.');
    if (!currentBuild(builtInRoot)) return failed(`${builtInRoot} holds no built-in plugins.`, reinstall);
    return ok(`${version} in ${projectRoot}, on Node ${process.versions.node} for ${system}`);
  },
  libraries() {
    const names = ['@duckdb/node-api', '@hyperswarm/secret-stream', 'udx-native'];
    const { problem } = inNode(
      `for (const name of process.argv.slice(1)) require(name); require.resolve('pm2')`,
      names,
    );
    return problem ? failed(`One does not load (${problem}).`, reinstall) : ok(`${names.join(', ')}, pm2`);
  },
  'nats-server'() {
    const program = locateNatsServer();
    if (!program) return notFetched('start', natsCure);
    const { output, problem } = attempt(program, ['--version']);
    const version = /^nats-server: v(\S+)/.exec(output)?.[1];
    if (version) return ok(`${version} at ${program}`);
    return failed(`${program} does not run as nats-server (${problem ?? 'it names no version'}).`, natsCure);
  },
  'ONNX Runtime'() {
    const folder = locateRuntime();
    if (!folder) return notFetched('forecast', runtimeCure);
    const { problem } = inNode('require(process.argv[1])', [folder]);
    if (!problem) return ok(folder);
    return warning(`It does not load on ${system} (${problem}), so there are no forecasts.`, runtimeCure);
  },
  ps() {
    const { problem } = attempt('ps', ['-o', 'pid=', '-p', String(process.pid)]);
    return problem ? failed(`pm2 needs it to stop a process (${problem}).`, 'Install procps.') : ok('found');
  },
};

function notFetched(use: string, cure: string): Verdict {
  if (attempt('npm', ['--version']).problem)
    return failed('It is missing, and so is npm, which would fetch it.', cure);
  return warning(
    `It is not here yet: the first ${use} fetches it from npm.`,
    `Be online for that. Or: ${cure}`,
  );
}

/** In a process of its own, since native code for another system can crash the one that loads it. */
function inNode(script: string, args: string[]): ReturnType<typeof attempt> {
  return attempt(process.execPath, ['--input-type=commonjs', '-e', script, ...args]);
}

function attempt(program: string, args: string[]): { output: string; problem?: string } {
  const { status, signal, error, stdout, stderr } = spawnSync(program, args, {
    cwd: projectRoot,
    env: { ...process.env, ORT_DISABLE_TELEMETRY: '1' },
    encoding: 'utf8',
    timeout: 60_000,
  });
  if (status === 0) return { output: stdout };
  const problem = error?.message ?? /^\w*Error.*?: (.*)/m.exec(stderr)?.[1];
  return { output: '', problem: problem ?? `it ended with ${signal ?? `exit code ${status}`}` };
}
