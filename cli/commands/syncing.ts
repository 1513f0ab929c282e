import type { IntervalChoice } from '../../lib/contracts/syncing.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { print, printJson } from '../output.ts';
import { printListing } from '../table.ts';
import { folderToLines, runToLines, scheduleToText, statusToLines, statusToRow } from './syncing-text.ts';

export async function status(name: string | undefined, { json }: JsonOption): Promise<void> {
  const { pipes, watched } = await withStack((bus) => bus.call('ingestion.getStatus', { name }));
  if (json) return printJson({ pipes, watched });
  if (pipes.length > 0) await printListing(pipes.map(statusToRow));
  else await print('There is no source yet. Run `shenasctl import PATH`, or `shenasctl pipe add NAME`.');
  for (const lines of [pipes.flatMap(statusToLines), watched.flatMap(folderToLines)]) {
    if (lines.length > 0) for (const line of ['', ...lines]) await print(line);
  }
}

export async function history(name: string, { json }: JsonOption): Promise<void> {
  const { runs } = await withStack((bus) => bus.call('ingestion.listSyncs', { name }));
  if (json) return printJson(runs);
  if (runs.length === 0) await print(`The pipe ${name} has not synced yet.`);
  for (const line of runs.flatMap(runToLines)) await print(line);
}

export async function schedule(
  name: string,
  choice: IntervalChoice | undefined,
  { json }: JsonOption,
): Promise<void> {
  const result = await withStack((bus) =>
    choice === undefined
      ? bus.call('ingestion.getSchedule', { name })
      : bus.call('ingestion.setSchedule', { name, choice }),
  );
  return json ? printJson(result) : print(scheduleToText(name, result));
}
