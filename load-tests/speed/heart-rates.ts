import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onBus } from '../../test/support/stack.ts';

export const table = 'raw.watch_heart_rate';
const shape = { key: ['source', 'time'], columns: { time: 'timestamp', source: 'text', value: 'integer' } };

/** Writes the rows as a pipe's are written. */
export async function storeHeartRates(stack, rows) {
  const stagedFile = join(stack.home, 'staging', 'heart-rates.ndjson');
  writeFileSync(
    stagedFile,
    rows.map((row) => JSON.stringify({ ...row, time: new Date(row.time) })).join('\n'),
  );
  const writes = [{ table, shape, mode: 'merge', from: { stagedFile } }];
  await onBus(stack.home, (bus) => bus.call('store.write', { run: randomUUID(), writes }));
  rmSync(stagedFile);
}
