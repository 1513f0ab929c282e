import { hostname } from 'node:os';
import { deviceName } from '../../lib/contracts/event-log.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { readSecret } from '../../lib/home.ts';
import { runService } from '../../lib/service.ts';
import { eventLogToActions } from './actions.ts';
import { damageNoteOf } from './damage.ts';
import { openEventLog } from './event-log.ts';
import { createDiskStorage } from './log-files.ts';
import { ownLogOf } from './own-log.ts';

await runService('event-log', async ({ home, bus, log }) => {
  const eventLog = openEventLog({
    storage: createDiskStorage(home.eventLog),
    key: createDeviceKey(Buffer.from(readSecret(home, 'device-seed'), 'hex')),
    ownLog: ownLogOf(home),
    damageNote: damageNoteOf(home),
    nowMs: Date.now,
    name: deviceName.safeParse(hostname()).data,
  });
  return {
    actions: eventLogToActions(eventLog, home, (change) => {
      bus
        .emit('event-log.changed', change)
        .catch((err: unknown) => log.warn({ err }, 'change not announced'));
    }),
  };
});
