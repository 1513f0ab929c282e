import type { syncingActions } from '../../../lib/contracts/syncing.ts';
import type { Handlers } from '../../../lib/service.ts';
import { scheduleOf } from '../schedule/live-status.ts';
import { readStatus, type StatusParts } from '../status/read-status.ts';
import type { Watcher } from '../watch/watcher.ts';

export function syncingHandlers(parts: StatusParts, watcher: Watcher): Handlers<keyof typeof syncingActions> {
  const { scheduler } = parts;
  return {
    'ingestion.getStatus': async ({ name }) => ({
      pipes: await readStatus(parts, name),
      watched: name === undefined ? await watcher.list() : [],
    }),
    'ingestion.listSyncs': async ({ name, limit }) => ({
      runs: (await scheduler.entry(name)).record.runs.slice(0, limit),
    }),
    'ingestion.getSchedule': async ({ name }) => scheduleOf(await scheduler.entry(name)),
    'ingestion.setSchedule': ({ name, choice }) => scheduler.choose(name, choice),
    'ingestion.listWatched': watcher.list,
    'ingestion.watchFolder': watcher.add,
    'ingestion.unwatchFolder': ({ path }) => watcher.remove(path).then(() => ({})),
  };
}
