/**
 * Times large writes and their undoing, with a real log and store in this process.
 * It gives CPU time beside the time that passed, since other work on the machine disturbs that less.
 */
import { randomUUID } from 'node:crypto';
import { globSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDevice } from '../test/support/device.ts';

const rows = 1_000_000;
const shape = { key: ['type', 'at'], columns: { type: 'text', at: 'timestamp', value: 'float' } };

function stage(device, isChanged) {
  const path = join(device.home.staging, randomUUID());
  const lines = Array.from({ length: rows }, (_, index) => {
    const at = new Date(Date.UTC(2020, 0) + index * 60_000).toISOString();
    return `${JSON.stringify({ type: 'heart_rate', at, value: isChanged(index) ? 200 : 50 + (index % 90) })}\n`;
  });
  writeFileSync(path, lines.join(''));
  return { table: 'raw.watch_samples', shape, mode: 'merge', from: { stagedFiles: [path] } };
}

for (const receipt of [false, true]) {
  const receiptFolder = mkdtempSync(join(tmpdir(), 'shenas-receipts-'));
  const cleanUps = [() => rmSync(receiptFolder, { recursive: true })];
  const device = await openDevice(
    { after: (work) => cleanUps.unshift(work) },
    { parts: { receiptFolder, threads: undefined } },
  );

  async function measure(what, work) {
    const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
    await device.store.change(work);
    const { user, system } = process.cpuUsage(startCpu);
    const seconds = `${((performance.now() - startMs) / 1e3).toFixed(1)} s, ${((user + system) / 1e6).toFixed(1)} s of CPU`;
    const bytes = globSync(join(receiptFolder, '*/*')).reduce((sum, path) => sum + statSync(path).size, 0);
    console.log(`${what}: ${seconds}; ${bytes.toLocaleString('en')} bytes of receipts in all`);
  }

  const original = stage(device, () => false);
  const writes = {
    'new rows': original,
    'the same again': original,
    '1 in 1,000 changed': stage(device, (index) => index % 1000 === 0),
  };
  console.log(receipt ? 'With receipts' : 'Without receipts');
  const runs = [];
  for (const [what, write] of Object.entries(writes)) {
    const run = randomUUID();
    runs.unshift({ what, run });
    await measure(`  ${what}`, (projection) => projection.write(run, [write], { receipt }));
  }
  for (const { what, run } of receipt ? runs : []) {
    await measure(`  undo of ${what}`, (projection) => projection.undo({ run, dryRun: false }));
  }
  for (const cleanUp of cleanUps) await cleanUp();
}
