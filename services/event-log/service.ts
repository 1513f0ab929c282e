import { assertStaged, readSecret } from '../../lib/home.ts';
import { runService } from '../../lib/service.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { openEventLog } from './event-log.ts';
import { createDiskStorage } from './log-files.ts';
import { ownLogOf } from './own-log.ts';

await runService('event-log', async ({ home }) => {
  const eventLog = openEventLog({
    storage: createDiskStorage(home.eventLog),
    key: createDeviceKey(Buffer.from(readSecret(home, 'device-seed'), 'hex')),
    ownLog: ownLogOf(home),
    nowMs: Date.now,
  });
  return {
    actions: {
      'event-log.append': ({ changes }) => {
        for (const { stagedFile } of changes) assertStaged(home, stagedFile);
        eventLog.append(changes);
        return { cursors: eventLog.status().cursors };
      },
      'event-log.read': ({ after }) => eventLog.read(after),
      'event-log.verify': () => eventLog.verify(),
      'event-log.status': () => eventLog.status(),
    },
  };
});
