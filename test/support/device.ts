import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createHome, homeAt } from '../../lib/home.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { openEventLog } from '../../services/event-log/event-log.ts';
import { createDiskStorage } from '../../services/event-log/log-files.ts';
import { ownLogOf } from '../../services/event-log/own-log.ts';
import { openStore } from '../../services/store/store.ts';

/** A real log and store in this process, with no bus between them. */
export async function openDevice(t, { seed = 1, nowMs = Date.now, logs, understood, parts } = {}) {
  const home = homeAt(mkdtempSync(join(tmpdir(), "shenas's [device] ")));
  createHome(home);
  if (logs) cpSync(logs, home.eventLog, { recursive: true });
  const key = createDeviceKey(Buffer.alloc(32, seed));
  const log = openEventLog({
    storage: createDiskStorage(home.eventLog),
    key,
    ownLog: ownLogOf(home),
    nowMs,
    understood,
  });
  const storeParts = {
    databaseFile: home.database,
    logFolder: home.eventLog,
    stagingFolder: home.staging,
    log: {
      append: async (changes, erase) => log.append(changes, erase),
      read: async (after, whole) => log.read(after, whole),
      status: async () => log.status(),
    },
    onChange: () => undefined,
    // On small tables a second thread only spins. Whole stacks run with DuckDB's own number.
    threads: 1,
    ...parts,
  };
  const store = await openStore(storeParts);
  t.after(async () => {
    await store.close();
    rmSync(home.root, { recursive: true });
  });
  async function read(sql) {
    const connection = await store.connect();
    return connection.runAndReadAll(sql).finally(() => connection.closeSync());
  }
  return {
    home,
    key,
    log,
    store,
    storeParts,
    write: (...writes) => store.change((projection) => projection.write('run', writes)),
    query: async (sql) => (await read(sql)).getRowsJson(),
    select: async (sql) => (await read(sql)).getRowObjectsJson(),
  };
}
