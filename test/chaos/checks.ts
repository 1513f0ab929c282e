import assert from 'node:assert/strict';

/** Every acknowledged write is there exactly once, and nothing is there that nobody wrote. */
export async function assertWrites(device, workloads) {
  const entries = await device.query('SELECT tags[1] AS tag, text FROM metrics.journal_all');
  const entriesByTag = Map.groupBy(entries, ({ tag }) => tag);
  for (const [tag, texts] of workloads.flatMap(({ textsByTag }) => [...textsByTag])) {
    const found = entriesByTag.get(tag)?.map(({ text }) => text) ?? [null];
    const isRight = found.length === 1 && texts.includes(found[0]);
    assert.ok(isRight, `${device.name} has ${JSON.stringify(found)} for ${tag}, not one of ${texts}`);
    entriesByTag.delete(tag);
  }
  assert.deepEqual([...entriesByTag.keys()], [], `${device.name} has entries that nobody wrote`);

  const accounts = await device.query(`
    SELECT account, count()::INTEGER AS rows, (-sum(amount))::INTEGER AS spent
    FROM metrics.transactions_all GROUP BY account ORDER BY account`);
  const expected = workloads
    .flatMap(({ statements }) => statements)
    .map(({ account, rows }) => ({ account, rows, spent: (rows * (rows + 1)) / 2 }))
    .toSorted((a, b) => (a.account < b.account ? -1 : 1));
  assert.deepEqual(accounts, expected, `the imports on ${device.name}`);
}

/** Each raw table and each view of all sources, as its number of rows and a hash of them. */
export async function fingerprintTables(device) {
  const tables = await device.query(`
    SELECT table_schema || '.' || table_name AS name FROM information_schema.tables
    WHERE table_schema = 'raw' OR (table_schema = 'metrics' AND suffix(table_name, '_all')) ORDER BY name`);
  assert.ok(tables.length > 0, `${device.name} has no tables`);
  const selects = tables.map(
    ({ name }) =>
      `SELECT '${name}' AS name, count() AS rows, sum(hash(t))::VARCHAR AS hash FROM ${name} AS t`,
  );
  return device.query(`${selects.join(' UNION ALL ')} ORDER BY name`);
}
