import type { Command } from 'commander';
import { parseCount, parseNumber } from '../arguments.ts';
import { backtest, backtestOptions, simulate, simulateOptions } from '../commands/learn-offline.ts';
import { json, yes } from './options.ts';

const models = () => import('../commands/learn.ts');
const privacy = () => import('../commands/learn-privacy.ts');

export function addLearningCommands(program: Command): void {
  const learn = program.command('learn').description('forecasts, and learning together with other people');
  learn
    .command('status')
    .description('show each model: which weights it uses and why, its rounds, and the budget left')
    .option(...json)
    .action(async (options) => (await models()).status(options));
  learn
    .command('predict [model]')
    .description('show forecasts, alerts and suggestions; with no model, those of all')
    .option(...json)
    .action(async (model, options) => (await models()).predict(model, options));
  learn
    .command('join <model>')
    .description("take part in a model's rounds, training on this device")
    .option('--no-noise', 'for trials: add no noise, so that there is no epsilon')
    .option('--from-zero', 'for trials: start from the plain rule, not the shipped weights')
    .option('--minimum <count>', 'for trials: the fewest participants of a round', parseCount)
    .option(...yes)
    .option(...json)
    .action(async (model, options) => (await privacy()).join(model, options));
  learn
    .command('leave <model>')
    .description('stop taking part, on every device')
    .option(...json)
    .action(async (model, options) => (await privacy()).leave(model, options));
  learn
    .command('sent [id]')
    .description('list the updates that this device sent; with an id or its start, show one in full')
    .option('--model <model>', 'list only those of this model')
    .option(...json)
    .action(async (id, options) => (await privacy()).sent(id, options));
  learn
    .command('budget')
    .description('show the privacy spent in the last 365 days, or set the yearly limit')
    .argument('[epsilon]', 'the new limit, for all models and devices', parseNumber)
    .option(...json)
    .action(async (epsilon, options) => (await privacy()).budget(epsilon, options));

  const backtesting = learn
    .command('backtest <model>')
    .description('forecast each day of a CSV from the days before it, with the installed weights')
    .action(backtest);
  for (const option of backtestOptions) backtesting.addOption(option);
  const simulating = learn
    .command('simulate <model>')
    .description('run federated rounds among the people of a CSV, and score the result on others')
    .action(simulate);
  for (const option of simulateOptions) simulating.addOption(option);
}
