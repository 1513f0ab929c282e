/**
 * Prints the figures of docs/dashboard.md, from a real stack and Chromium with ten years of the demo's data.
 * It gives CPU time beside the time that passed, since other work on the machine disturbs that less.
 */
import { availableParallelism, loadavg } from 'node:os';
import { instantToLocalDate } from '../lib/sdk/local-date.ts';
import { yearsEnding } from '../scripts/demo/days.ts';
import { writeExports } from '../scripts/demo/files.ts';
import { launchBrowser } from '../test/support/browser.ts';
import { startStack } from '../test/support/stack.ts';
import { timeDashboard } from './dashboard-timings.ts';

const years = 10;
const browser = await launchBrowser();
const stack = await startStack();
try {
  const today = instantToLocalDate(Date.now(), Intl.DateTimeFormat().resolvedOptions().timeZone);
  await stack.succeed('import', ...writeExports(stack.scratch, yearsEnding(today, years)));
  const counts = ['daily', 'workouts', 'transactions', 'journal'].map(
    (view) => `(SELECT count(*) FROM metrics.${view}_all) AS ${view}`,
  );
  console.log('Rows:', ...(await stack.query(`SELECT ${counts}`)));

  const timings = await timeDashboard(browser, stack);
  console.table(timings);
  console.log(`Load average ${loadavg()[0].toFixed(1)} on ${availableParallelism()} cores`);
  if (Object.values(timings).some(({ median, goal }) => median >= goal)) {
    console.error('A median misses its goal.');
    process.exitCode = 1;
  }
} finally {
  await browser.close();
  await stack.stop();
}
