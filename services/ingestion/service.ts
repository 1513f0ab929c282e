import { runService } from '../../lib/service.ts';
import { entryHandlers } from './handlers/entries.ts';
import { importHandlers } from './handlers/imports.ts';
import { pipeHandlers } from './handlers/pipes.ts';
import { createImportQueue } from './import-queue.ts';
import { createLivePipes } from './live/live-pipes.ts';

await runService('ingestion', async ({ home, bus, log }) => {
  const imports = await createImportQueue({ home, bus, log });
  const live = createLivePipes({ home, bus });
  // A pipe may have been removed while this service was away.
  live.forgetRemoved().catch((err: unknown) => log.error({ err }, 'could not tidy up'));
  return {
    actions: { ...importHandlers(imports), ...entryHandlers(bus), ...pipeHandlers(live) },
    events: { 'plugin-manager.changed': live.forgetRemoved },
    stop: async () => void (await Promise.all([imports.stop(), live.stop()])),
  };
});
