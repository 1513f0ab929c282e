import { runService } from '../../lib/service.ts';
import { createImportQueue } from './import-queue.ts';
import { createLivePipes } from './live/live-pipes.ts';
import { createManualEntry } from './manual-entry.ts';
import { personalZone, storeZone } from './time-zone.ts';

await runService('ingestion', async ({ home, bus, log }) => {
  const imports = await createImportQueue({ home, bus, log });
  const manual = createManualEntry(bus, Date.now);
  const live = createLivePipes({ home, bus });
  // A pipe may have been removed while this service was away.
  live.forgetRemoved().catch((err: unknown) => log.error({ err }, 'could not tidy up'));
  return {
    actions: {
      'ingestion.startImport': imports.start,
      'ingestion.getImport': imports.get,
      'ingestion.getTimezone': async () => ({ name: (await personalZone(bus)).name }),
      'ingestion.setTimezone': async ({ name }) => ({ name: await storeZone(bus, name) }),
      'ingestion.addJournalEntry': manual.addJournalEntry,
      'ingestion.editJournalEntry': manual.editJournalEntry,
      'ingestion.deleteJournalEntry': manual.deleteJournalEntry,
      'ingestion.setDaily': manual.setDaily,
      'ingestion.deleteDaily': manual.deleteDaily,
      'ingestion.getPipeForm': live.getPipeForm,
      'ingestion.configurePipe': live.configurePipe,
      'ingestion.signOutPipe': live.signOutPipe,
      'ingestion.syncPipe': live.syncPipe,
    },
    events: { 'plugin-manager.changed': live.forgetRemoved },
    stop: async () => void (await Promise.all([imports.stop(), live.stop()])),
  };
});
