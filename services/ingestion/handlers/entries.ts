import type { Bus } from '../../../lib/bus.ts';
import type { entryActions } from '../../../lib/contracts/entries.ts';
import type { Handlers } from '../../../lib/service.ts';
import { createManualEntry } from '../manual-entry.ts';
import { personalZone, storeZone } from '../time-zone.ts';
import { correctionHandlers } from './corrections.ts';
import { pinHandlers } from './pins.ts';

export function entryHandlers(bus: Bus): Handlers<keyof typeof entryActions> {
  const manual = createManualEntry(bus, Date.now);
  return {
    ...correctionHandlers(bus),
    ...pinHandlers(bus),
    'ingestion.getTimezone': async () => ({ name: (await personalZone(bus)).name }),
    'ingestion.setTimezone': async ({ name }) => ({ name: await storeZone(bus, name) }),
    'ingestion.addJournalEntry': manual.addJournalEntry,
    'ingestion.editJournalEntry': manual.editJournalEntry,
    'ingestion.deleteJournalEntry': manual.deleteJournalEntry,
    'ingestion.setDaily': manual.setDaily,
    'ingestion.deleteDaily': manual.deleteDaily,
  };
}
