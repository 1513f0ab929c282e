/** Times the built-in views over ten years of overlapping data: `node load-tests/views.ts`. */
import { readFileSync } from 'node:fs';
import { openSchemas } from '../test/support/schemas.ts';

const { query } = await openSchemas();
await query(readFileSync(new URL('views.sql', import.meta.url), 'utf8'));

const selects = [
  'SELECT count(*), sum(value) FROM metrics.daily',
  "SELECT count(*), sum(value) FROM metrics.daily WHERE metric = 'm1' AND date >= '2025-01-01'",
  'SELECT count(*), sum(distance_m), avg(avg_hr) FROM metrics.workouts',
  'SELECT count(*), sum(amount), count(category) FROM metrics.transactions',
  "SELECT len(lat), offset_s[2] FROM metrics.workout_tracks WHERE workout_id = '700' AND preference = 1",
];
for (const sql of selects) {
  const times: number[] = [];
  let rows: unknown;
  for (let run = 0; run < 5; run++) {
    const start = performance.now();
    rows = await query(sql);
    times.push(performance.now() - start);
  }
  console.log(`${Math.min(...times).toFixed(0)} ms at best  ${sql}\n  ${JSON.stringify(rows)}`);
}
