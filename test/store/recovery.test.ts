import assert from 'node:assert/strict';
import { globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { eventually, startStack } from '../support/stack.ts';

test('the log is the truth', async (t) => {
  const stack = await startStack(t);
  const { succeed } = stack;
  const statement = join(stack.home, 'statement.csv');
  writeFileSync(statement, 'Date,Description,Amount\n2026-01-15,Bakery,-4.50\n2026-01-16,Refund,12.00\n');
  await succeed('import', statement, '--currency', 'EUR');
  const transactions = () => stack.query('FROM metrics.transactions ORDER BY date');
  const before = await transactions();
  const { device } = await stack.status();
  assert.deepEqual(
    before.map(({ amount, source_device }) => [amount, source_device]),
    [
      ['-4.50', device.id],
      ['12.00', device.id],
    ],
  );

  await t.test('a rebuild runs the transforms, and `forget` leaves no trace in the home', async () => {
    const [raw] = await stack.query('SELECT * EXCLUDE (_device, _time, _log) FROM raw.bank_csv_transactions');
    const rows = [{ ...raw, text: 'Qz7marker', payee: 'Qz7marker' }];
    const writes = [{ table: 'raw.bank_csv_transactions', mode: 'merge', from: { rows } }];
    await succeed('call', 'store.write', JSON.stringify({ run: 'test', writes }));
    await succeed('rebuild');
    await eventually(async () => (await transactions()).length === 3);

    await succeed('forget', 'bank-csv', '--containing', 'Qz7marker', '--yes');
    assert.deepEqual(await transactions(), before);
    for (const file of globSync(join(stack.home, '{shenas.duckdb*,service-logs/*}')))
      assert.ok(!readFileSync(file).includes('Qz7marker'), file);
  });

  await t.test('a deleted database is rebuilt, with no plugin installed', async () => {
    const { log } = await stack.status();
    await succeed('pipe', 'remove', 'bank-csv');
    await succeed('down');
    for (const path of globSync([join(stack.home, 'shenas.duckdb*'), join(stack.home, 'plugins', '*')]))
      rmSync(path, { recursive: true });
    await succeed('rebuild');
    await succeed('up', '--port', '0');
    assert.deepEqual(await transactions(), before);
    assert.equal((await stack.status()).log.events, log.events);
  });

  await t.test('one changed byte fails `log verify` and `rebuild`, and the tables stay', async () => {
    await succeed('log', 'verify');
    const [payload] = globSync(join(stack.home, 'log', '*', 'payloads', '3.parquet'));
    const bytes = readFileSync(payload);
    bytes[10] ^= 1;
    writeFileSync(payload, bytes);
    for (const command of [['log', 'verify'], ['rebuild']]) {
      const { code, stderr } = await stack.run(...command);
      assert.notEqual(code, 0);
      assert.match(stderr, /event 3 of log [0-9a-f]{32}/);
    }
    assert.deepEqual(await transactions(), before);
  });
});
