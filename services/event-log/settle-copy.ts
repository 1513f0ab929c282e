import { randomBytes } from 'node:crypto';
import { createDeviceKey } from '../../lib/device-key.ts';
import { Chain } from './chain.ts';
import { openEventLog, type EventLog } from './event-log.ts';
import { createDiskStorage } from './log-files.ts';

/** Drops the writes that were under way when a log folder was copied, and verifies the rest. */
export function settleCopy(folder: string): ReturnType<EventLog['verify']> {
  const storage = createDiskStorage(folder);
  for (const id of storage.list()) new Chain(id, storage.open(id)).dropUnfinished();
  return openEventLog({
    // A stranger's key knows of no revocation, so it would carry out erasures that one has made void.
    storage: { ...storage, open: (id) => ({ ...storage.open(id), removePayload: () => undefined }) },
    key: createDeviceKey(randomBytes(32)),
    ownLog: { recall: () => null, remember: () => undefined, newId: () => '' },
    nowMs: Date.now,
  }).verify();
}
