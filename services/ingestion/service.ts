import { runService } from '../../lib/service.ts';
import { createImportQueue } from './import-queue.ts';
import { createManualEntry } from './manual-entry.ts';
import { personalZone, storeZone } from './time-zone.ts';

await runService('ingestion', async ({ home, bus, log }) => {
  const imports = await createImportQueue({ home, bus, log });
  const manual = createManualEntry(bus, Date.now);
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
    },
    stop: imports.stop,
  };
});
