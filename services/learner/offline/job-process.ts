/** The child of `shenasctl learn backtest` and `learn simulate`: it does one job, and never joins the bus. */
import type { OfflineJob, OfflineReply } from '../../../lib/contracts/model.ts';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { readPluginFile } from '../../../lib/plugin-files.ts';
import { readDefinition } from '../models/definition.ts';
import { openRunner } from '../models/model.ts';
import { backtest } from './backtest.ts';
import { readPeople } from './people-csv.ts';
import { simulate } from './simulate.ts';

async function perform(plugin: Plugin, job: OfflineJob): Promise<OfflineReply> {
  try {
    const people = await readPeople(job.data);
    const runner = await openRunner(await readDefinition(plugin, (file) => readPluginFile(plugin, file)));
    const rows =
      job.kind === 'backtest' ? backtest(runner, people, job.history) : simulate(runner, people, job.options);
    return { rows: await rows };
  } catch (error) {
    return {
      failure: { kind: error instanceof ShenasError ? error.kind : 'internal', message: messageOf(error) },
    };
  }
}

process.once('message', async ({ plugin, job }: { plugin: Plugin; job: OfflineJob }) => {
  process.send?.(await perform(plugin, job));
});
process.on('disconnect', () => process.exit());
