/**
 * How often insights are found between real series that cannot be linked, each being another person's:
 * `CSV [SETS]`, with the columns person, date and then the metrics.
 */
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { analyse } from '../lib/sdk/insights/index.ts';
import { createRandom } from '../services/learner/engine/random.ts';

const [file, sets = '500'] = process.argv.slice(2);
const rows = parse(readFileSync(file), { columns: true });
const metrics = Object.keys(rows[0]).slice(2);
const people = Object.values(Object.groupBy(rows, (row) => row.person)).filter((own) => own.length >= 50);
const random = createRandom(1);

/** Moved by whole weeks to a common start, so that the series overlap and keep their weekdays. */
function rowsToSeries(own, metric, name) {
  const known = own.filter((row) => row[metric] !== '');
  const days = known.map((row) => Date.parse(row.date) / 86_400_000);
  const start = days[0] - (days[0] % 7);
  return { name, days: days.map((day) => day - start), values: known.map((row) => Number(row[metric])) };
}

const analyses = Array.from({ length: Number(sets) }, () => {
  const left = [...people];
  const strangers = Array.from({ length: 12 }, () => left.splice(Math.floor(random() * left.length), 1)[0]);
  return analyse(strangers.map((own, at) => rowsToSeries(own, metrics[at % metrics.length], `m${at}`)));
});
const misled = analyses.filter(({ findings }) => findings.length > 0).length;
const tests = analyses.reduce((sum, one) => sum + one.tests, 0) / analyses.length;
console.log(
  `${misled} of ${sets} sets of twelve strangers have a finding, with ${Math.round(tests)} tests a set.`,
);
