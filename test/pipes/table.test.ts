import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { importInMemory } from '../support/pipe.ts';

const plugin = new URL('../../plugins/pipe/table/', import.meta.url);

test('each column of numbers becomes a metric, and a later import corrects or clears a cell', async () => {
  const { query } = await importInMemory(plugin, [
    { name: 'a.csv', bytes: 'Date,Steps,Weight (kg),Note\n2025-04-14,8432,70.5,fine\n2025-04-15,0,70.1,\n' },
    { name: 'b.csv', bytes: 'Weight (kg),Date,Steps,Note\n,2025-04-15,120,\n' },
    { name: 'c.csv', bytes: 'Date,Coffee\n2025-04-15,2\n' },
  ]);
  const rows = await query(
    "SELECT concat_ws(' ', date, metric, value) AS line FROM metrics.daily ORDER BY 1",
  );
  assert.deepEqual(
    rows.map(({ line }) => line),
    [
      '2025-04-14 steps 8432.0',
      '2025-04-14 weight_kg 70.5',
      '2025-04-15 coffee 2.0',
      '2025-04-15 steps 120.0',
    ],
  );
});

// One process for all of them: starting Node costs more than these cases do.
for (const name of ['tracker', 'workbook', 'resaved', 'damaged-table'])
  describe(name, () => import(`./${name}-cases.ts`));
