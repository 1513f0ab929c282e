import assert from 'node:assert/strict';
import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runChaos } from '../chaos/chaos.ts';
import { fingerprintTables } from '../chaos/checks.ts';

test('two devices lose nothing to kills, and mend each other', async (t) => {
  // `npm run chaos` kills the rest too.
  const among = ['store', 'event-log', 'ingestion', 'nats', 'everything'];
  const { devices, counts } = await runChaos(t, { kills: among.length, seed: 1, among });
  assert.ok(counts.acknowledged > 0 && counts.imports > 0, JSON.stringify(counts));

  await t.test('a damaged event is reported, and fetched again for a database that needs it', async () => {
    const [device, peer] = devices;
    await device.succeed('down');
    const [payload] = globSync(join(device.home, 'log', '*', 'payloads', '1.parquet'));
    writeFileSync(payload, readFileSync(payload).reverse());
    writeFileSync(join(device.home, 'shenas.duckdb'), 'damaged');
    await peer.succeed('down');
    await device.succeed('up', '--port', '0');
    for (const command of [
      ['log', 'verify'],
      ['query', 'FROM metrics.journal'],
    ])
      assert.match((await device.run(...command)).stderr, /event 1 of log .*mesh sync/);
    assert.match((await device.run('status')).stderr, /Event 1 of log \w+ is damaged/);

    await peer.succeed('up', '--port', '0');
    await device.succeed('mesh', 'sync');
    await device.succeed('log', 'verify');
    assert.deepEqual(await fingerprintTables(device), await fingerprintTables(peer));
  });
});
