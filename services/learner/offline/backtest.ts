import type { BacktestRow } from '../../../lib/contracts/model.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { readExamples } from '../models/examples.ts';
import { predict, withInterval } from '../models/forecast.ts';
import { taskOf, type Runner } from '../models/training.ts';
import type { Person } from './people-csv.ts';
import { openSandbox } from './sandbox.ts';

/**
 * What the plugin's own weights say of every known target that has any history. A device's check is left out,
 * since it reads more than `history` days.
 */
export async function backtest(runner: Runner, people: Person[], history: number): Promise<BacktestRow[]> {
  const { engine, name, declaration } = runner;
  const { output } = declaration;
  if (output.type !== 'forecast') {
    throw new ShenasError('invalid', `${name} makes no forecasts. Try \`shenasctl learn simulate ${name}\`.`);
  }
  const { weights, histogram } = taskOf(runner, 'shipped').start;
  const sandbox = await openSandbox();
  const rows: BacktestRow[] = [];
  try {
    for (const person of people) {
      const examples = await readExamples(runner, await sandbox.load(person), history);
      const known = examples.filter(({ target }) => target !== null);
      const predicted = await predict({ engine, output }, weights, known);
      for (const [row, example] of known.entries()) {
        const { date, series } = example;
        const forecast = withInterval(output, histogram, example, predicted[row]!);
        rows.push({ person: person.name, date, ...(series === null ? {} : { series }), ...forecast });
      }
    }
  } finally {
    sandbox.close();
  }
  if (rows.length === 0) throw nothingToLearn(runner, people);
  return rows;
}

export function nothingToLearn({ name }: Runner, people: Person[]): ShenasError {
  const columns = new Set(people.flatMap(({ daily }) => daily.map(({ metric }) => metric)));
  const held = columns.size > 0 ? [...columns].join(', ') : 'no daily numbers';
  const cure =
    'Give a file with the columns that it reads (see docs/learning.md), and enough days for each person.';
  return new ShenasError('invalid', `${name} finds too few examples in the file, which has ${held}. ${cure}`);
}
