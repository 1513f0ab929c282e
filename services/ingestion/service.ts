import { realpath } from 'node:fs/promises';
import { runService } from '../../lib/service.ts';
import { entryHandlers } from './handlers/entries.ts';
import { importHandlers } from './handlers/imports.ts';
import { pipeHandlers } from './handlers/pipes.ts';
import { syncingHandlers } from './handlers/syncing.ts';
import { historyIn } from './history.ts';
import { createImportQueue } from './import-queue.ts';
import { createLivePipes } from './live/live-pipes.ts';
import { vaultIn } from './pipes/vault.ts';
import { systemClock as clock } from './schedule/clock.ts';
import { syncRecordsIn } from './schedule/record.ts';
import { createScheduler } from './schedule/scheduler.ts';
import { checkOptions } from './watch/import-files.ts';
import { watchListIn } from './watch/watch-list.ts';
import { createWatcher, listenToFolder } from './watch/watcher.ts';

await runService('ingestion', async ({ home, bus, log }) => {
  function onChange(): void {
    bus
      .emit('ingestion.changed', {})
      .catch((err: unknown) => log.warn({ err }, 'could not tell of a change'));
  }
  const imports = await createImportQueue({ home, bus, log }, onChange);
  const live = createLivePipes({ home, bus });
  const records = syncRecordsIn(home);
  const scheduler = createScheduler({ bus, live, records, vault: vaultIn(home), clock, log, onChange });
  const watcher = createWatcher({
    stored: watchListIn(home.state),
    imports,
    clock,
    homeFolder: await realpath(home.root),
    listen: listenToFolder,
    checkOptions: (options) => checkOptions(bus, options),
    onChange,
  });
  // A pipe may have been removed while this service was away.
  live.forgetRemoved().catch((err: unknown) => log.error({ err }, 'could not tidy up'));
  watcher.start().catch((err: unknown) => log.error({ err }, 'could not take up the watched folders'));
  return {
    actions: {
      ...importHandlers(imports),
      ...entryHandlers(bus),
      ...pipeHandlers(scheduler.pipes),
      ...syncingHandlers({ bus, scheduler, history: historyIn(home.state), clock }, watcher),
    },
    events: {
      'plugin-manager.changed': ({ kind }) =>
        Promise.all([live.forgetRemoved(), kind === 'pipe' && scheduler.pluginsChanged()]),
    },
    async stop() {
      watcher.stop();
      await Promise.all([imports.stop(), scheduler.stop()]);
    },
  };
});
