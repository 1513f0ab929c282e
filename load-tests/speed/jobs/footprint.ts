import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { percentile } from '../../load/verdict.ts';
import { pssByProcess, sum, timed } from '../measure.ts';
import { printFigure, printTimes } from '../report.ts';
import { withStack } from '../stack.ts';
import { importExport, makeExport } from './import.ts';

const halfMinuteMs = 30_000;
const betweenQueriesMs = 100;

/** CPU over the second half of a minute, and memory at its end. */
async function rest() {
  await sleep(halfMinuteMs);
  const { cpu, wall } = await timed(() => sleep(halfMinuteMs));
  return { percent: (100 * cpu) / wall, each: pssByProcess() };
}

function printRest(when, rests) {
  const totals = rests.map(({ each }) => sum(each.map(([, megabytes]) => megabytes)));
  const percents = rests.map(({ percent }) => percent);
  printFigure(`PSS ${when}`, totals, { unit: ' MB', atMost: 500 });
  console.log(`    ${rests[0].each.map(([name, size]) => `${name} ${Math.round(size)}`).join(', ')}`);
  printFigure(`share of a core ${when}`, percents, { unit: '%', atMost: 1 });
}

export const idle = {
  title: 'every process of a stack with nothing to do',
  async run({ folder, runs, sized }) {
    const input = await makeExport(folder, sized(1e6));
    const [fresh, used] = [[], []];
    for (let run = 0; run < runs; run++) {
      await withStack(async (stack) => {
        fresh.push(await rest());
        await importExport(stack, input);
        used.push(await rest());
      });
    }
    printRest('a minute after the start', fresh);
    printRest('a minute after the import', used);
  },
};

export const busy = {
  title: 'a small query during an import',
  async run({ folder, runs, sized }) {
    const input = await makeExport(folder, sized(1e6));
    const [imports, waits] = [[], []];
    for (let run = 0; run < runs; run++) {
      await withStack(async (stack) => {
        await stack.succeed('daily', 'set', 'weight_kg', '70', '--date', '2011-06-01');
        const times = [];
        let isOver = false;
        async function keepAsking() {
          while (!isOver) {
            const start = performance.now();
            const table = await stack.ask(`SELECT value FROM metrics.daily WHERE date = '2011-06-01'`);
            times.push(performance.now() - start);
            assert.deepEqual([...table.getChild('value')], [70]);
            await sleep(betweenQueriesMs);
          }
        }
        const importing = importExport(stack, input).finally(() => (isOver = true));
        imports.push((await Promise.all([importing, keepAsking()]))[0]);
        waits.push(times);
      });
    }
    const at = (share) => waits.map((times) => percentile(times, share));
    printTimes('the import', imports);
    console.log(`  queries: ${waits.map(({ length }) => length).join(', ')}`);
    printFigure('median', at(0.5), { unit: ' ms' });
    printFigure('95th percentile', at(0.95), { unit: ' ms', atMost: 250 });
  },
};
