import { randomUUID } from 'node:crypto';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDeviceKey } from '../../lib/device-key.ts';
import { createHome, homeAt } from '../../lib/home.ts';
import { damageNoteOf } from '../../services/event-log/damage.ts';
import { openEventLog } from '../../services/event-log/event-log.ts';
import { createDiskStorage } from '../../services/event-log/log-files.ts';
import { ownLogOf } from '../../services/event-log/own-log.ts';
import { deliver, pair } from '../support/mesh.ts';

const keys = [1, 2, 3, 4, 5].map((byte) => createDeviceKey(Buffer.alloc(32, byte)));
const change = { table: 'raw.t', shape: { key: ['k'], columns: { k: 'text' } }, run: 'r', rows: 1, seen: {} };

/** A log on a real disk, with no store. A payload is a word. */
export function openLog(t, index, { logs } = {}) {
  const home = homeAt(mkdtempSync(join(tmpdir(), 'shenas-replica-')));
  t.after(() => rmSync(home.root, { recursive: true }));
  createHome(home);
  if (logs) cpSync(logs, home.eventLog, { recursive: true });
  const device = {
    home,
    key: keys[index],
    id: keys[index].id,
    restart(ownLog = ownLogOf(home)) {
      const storage = createDiskStorage(home.eventLog);
      const damageNote = damageNoteOf(home);
      device.log = openEventLog({ storage, key: device.key, ownLog, damageNote, nowMs: Date.now });
      return device;
    },
    /** Returns the place of the last event. */
    write(...words) {
      const before = device.log.status().cursors;
      const drafts = words.map((word) => {
        const stagedFile = join(home.staging, randomUUID());
        writeFileSync(stagedFile, word);
        return { change, stagedFile };
      });
      device.log.append(drafts);
      const { log, seq } = device.log.read(before).at(-1).header;
      return { log, seq };
    },
    words: () =>
      device.log
        .read({})
        .flatMap(({ payloadFile }) => (payloadFile ? readFileSync(payloadFile, 'utf8') : []))
        .sort(),
  };
  return device.restart();
}

/** Members that all joined through the first, and hold the same. */
export function openLogs(t, size) {
  const [first, ...others] = Array.from({ length: size }, (_, index) => openLog(t, index));
  for (const other of others) pair(first, other);
  for (const other of others) deliver(other, first);
  for (const other of others) deliver(first, other);
  return [first, ...others];
}
