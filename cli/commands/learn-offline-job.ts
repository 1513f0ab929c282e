/** Finds a model, and has a process of the learner's run it: the CLI loads neither DuckDB nor ONNX Runtime. */
import { fork } from 'node:child_process';
import type { Bus } from '../../lib/bus.ts';
import type { OfflineJob, OfflineReply } from '../../lib/contracts/model.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import { homeAt } from '../../lib/home.ts';
import { programFile } from '../../lib/project.ts';
import { unlessInterrupted } from '../interrupt.ts';
import { withProgress } from '../output.ts';
import { withLonePluginManager } from '../stack/lone-plugin-manager.ts';

const childModule = programFile('services/learner/offline/job-process.ts');

export function runOffline<Row>(name: string, job: OfflineJob): Promise<Row[]> {
  return withProgress(`Running ${name}`, async () => {
    const plugin = await withLonePluginManager(homeAt(), (bus) => findModel(bus, name));
    const child = fork(childModule, { stdio: ['inherit', 'ignore', 'inherit', 'ipc'] });
    const answered = new Promise<OfflineReply>((resolve, reject) => {
      child.once('message', resolve).once('error', reject);
      child.once('exit', (code, signal) => {
        reject(new ShenasError('internal', `The run ended early (${signal ?? code}). Try a smaller file.`));
      });
    });
    child.send({ plugin, job });
    const reply = await unlessInterrupted(answered).finally(() => child.kill());
    if ('failure' in reply) throw new ShenasError(reply.failure.kind, reply.failure.message);
    return reply.rows as Row[];
  });
}

/** The installed one, or else the built-in one. */
async function findModel(bus: Bus, name: string): Promise<Plugin> {
  const kind = 'model';
  const installed = await bus.call('plugin-manager.list', { kind });
  const found = installed.find((plugin) => plugin.name === name);
  if (found) return found;
  const stopped = (await bus.call('plugin-manager.stopped', { kind })).find((plugin) => plugin.name === name);
  if (stopped) throw new ShenasError('corrupt', stopped.problem);
  const all = [...installed, ...(await bus.call('plugin-manager.available', { kind }))];
  const builtIn = all.find((plugin) => plugin.name === name);
  if (builtIn) return builtIn;
  const names = [...new Set(all.map((plugin) => plugin.name))].join(', ');
  throw new ShenasError('not-found', `There is no model named ${name}. Choose one of: ${names}.`);
}
