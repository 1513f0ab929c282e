import assert from 'node:assert/strict';
import { globSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { eventually, startStack } from '../support/stack.ts';

const rows = 40_000;

test('a service killed during an import leaves all of the file or none, and importing again mends it', async (t) => {
  const stack = await startStack(t);
  for (const victim of ['store', 'event-log', 'ingestion']) {
    const file = join(stack.scratch, `${victim}.csv`);
    const lines = Array.from({ length: rows }, (_, index) => `2026-01-15,Shop ${index},-1.00\n`);
    writeFileSync(file, `Date,Description,Amount\n${lines.join('')}`);
    const importArgs = ['import', file, '--account', victim];
    const count = async () =>
      (await stack.query(`SELECT count() AS n FROM metrics.transactions WHERE account = '${victim}'`))[0].n;
    const { pid } = (await stack.status()).services.find(({ name }) => name === victim);

    let ended = false;
    const importing = stack.run(...importArgs).finally(() => (ended = true));
    await eventually(() => ended || globSync(join(stack.home, 'staging', '**', '*.ndjson')).length > 0);
    process.kill(pid, 'SIGKILL');
    await importing;

    await stack.succeed('up');
    assert.ok([0, rows].includes(await count()), victim);
    await stack.succeed(...importArgs);
    assert.equal(await count(), rows, victim);
    await stack.succeed('log', 'verify');
  }
});
