/** `learn backtest` and `learn simulate`. They read a CSV of many people, and none of this home's data. */
import { InvalidArgumentError, Option } from 'commander';
import type { BacktestRow, SimulationOptions, SimulationRow } from '../../lib/contracts/model.ts';
import { parseCount, parseNumber, type JsonOption } from '../arguments.ts';
import { print, printJson } from '../output.ts';
import { printListing } from '../table.ts';

/** The `history_days` that stands for all of a person's past. */
const allHistory = 36_500;

const data = (): Option =>
  new Option('--data <csv>', 'a CSV file with the columns person and date').makeOptionMandatory();
const json = (): Option => new Option('--json', 'print JSON');

export const backtestOptions: Option[] = [
  data(),
  new Option('--history <days>', 'how many days before its date a forecast may use, or "all"')
    .argParser(parseHistory)
    .default(allHistory, 'all'),
  json(),
];

export const simulateOptions: Option[] = [
  data(),
  new Option('--history <days,...>', 'the days of history to score with, such as 7,all')
    .argParser((text) => [...new Set(text.split(',').map(parseHistory))])
    .default([], "the model's longest"),
  new Option('--rounds <count>', 'rounds of training').argParser(between(1, 1000)).default(20),
  new Option('--folds <count>', 'groups of people, each held out in turn')
    .argParser(between(2, 100))
    .default(5),
  new Option('--epsilon <number>', 'also train with clipping and noise, spending this much').argParser(
    above0(1000),
  ),
  new Option('--repeats <count>', 'draws of the noise to average').argParser(between(1, 100)).default(3),
  new Option('--last <share>', "score only this last share of each person's time")
    .argParser(above0(1))
    .default(1),
  new Option('--seed <number>', 'decides the folds and the noise').argParser(parseCount).default(1),
  json(),
];

type Given = JsonOption & { data: string };

export async function backtest(
  model: string,
  { data, history, json }: Given & { history: number },
): Promise<void> {
  const { runOffline } = await import('./learn-offline-job.ts');
  await printListing(await runOffline<BacktestRow>(model, { kind: 'backtest', data, history }), { json });
}

export async function simulate(
  model: string,
  { data, json, epsilon, ...rest }: Given & Omit<SimulationOptions, 'epsilon'> & { epsilon?: number },
): Promise<void> {
  const { runOffline } = await import('./learn-offline-job.ts');
  const options = { ...rest, epsilon: epsilon ?? null };
  const rows = await runOffline<SimulationRow>(model, { kind: 'simulate', data, options });
  if (json) return printJson(rows);
  await printSimulation(rows);
  await print(
    'People were held out of training. Gain is against the best rule. Flagged: alerts or suggestions.',
  );
}

export function printSimulation(rows: SimulationRow[]): Promise<void> {
  const percent = (share: number | null): string => (share === null ? '' : `${(share * 100).toFixed(1)}%`);
  return printListing(
    rows.map(({ history, method, scored, error, gain, coverage, flagged }) => ({
      history: history === allHistory ? 'all' : history,
      method,
      scored,
      error: error?.toFixed(2) ?? '',
      gain: percent(gain),
      coverage: percent(coverage),
      flagged: percent(flagged),
    })),
  );
}

function parseHistory(text: string): number {
  if (text.trim().toLowerCase() === 'all') return allHistory;
  if (/^\s*\d+\s*$/.test(text) && Number(text) > 0) return Math.min(Number(text), allHistory);
  throw new InvalidArgumentError('Give a number of days from 1, or "all".');
}

function between(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function above0(most: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value > 0 && value <= most) return value;
    throw new InvalidArgumentError(`Give a number above 0, up to ${most}.`);
  };
}
