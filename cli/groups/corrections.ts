import { Argument, Option, type Command } from 'commander';
import { parseNumber } from '../arguments.ts';
import { json } from './options.ts';

const corrections = () => import('../commands/corrections.ts');
const overlap = () => import('../commands/overlap.ts');
const source = ['--source <source>', 'whose row, where several sources have the id'] as const;
const kinds = ['transaction', 'workout', 'journal', 'daily'] as const;

/** An empty text clears the field. */
const parseMeasure = (text: string): number | '' => (text === '' ? text : parseNumber(text));

export function addCorrectionCommands(program: Command): void {
  addRowCommands(program);
  addRuleCommands(program);
  addOverlapCommands(program);
}

function addRowCommands(program: Command): void {
  const correct = program.command('correct').description('change or hide an imported row, for good');
  const correcting = (kind: (typeof kinds)[number], id: string): Command =>
    correct
      .command(kind)
      .argument('<id>', id)
      .option('--hide', 'leave the row out')
      .option(...source)
      .option(...json)
      .action(async (rowId, options) => (await corrections()).correct(kind, rowId, options));
  correcting('transaction', 'its id in metrics.transactions')
    .description("change a transaction; '' clears a text")
    .option('--category <text>', 'the category')
    .option('--payee <text>', 'the payee')
    .option('--notes <text>', 'the notes')
    .option('--amount <amount>', 'the amount; spending is negative')
    .option('--date <YYYY-MM-DD>', 'the day');
  correcting('workout', 'its id in metrics.workouts')
    .description("change a workout; '' clears a name or a number")
    .option('--sport <sport>', 'such as running or alpine_skiing')
    .option('--name <text>', 'the name')
    .option('--duration <seconds>', 'the active time', parseMeasure)
    .option('--distance <metres>', 'the distance', parseMeasure);
  correcting('journal', 'its id in metrics.journal')
    .description("change an imported entry's mood; '' clears it")
    .option('--mood <number>', 'the mood', parseMeasure);
  correcting('daily', 'DATE/METRIC, such as 2026-01-31/steps')
    .description("change a day's number; --hide with --source lets the next source count")
    .option('--value <number>', 'the right value', parseNumber);

  const made = program.command('corrections').description('list or take back corrections');
  made
    .command('list', { isDefault: true })
    .description('list corrections, each with what its source says')
    .addOption(new Option('--kind <kind>', 'only these').choices(kinds))
    .option(...json)
    .action(async (options) => (await corrections()).list(options));
  made
    .command('revert')
    .description("take back a row's corrections")
    .addArgument(new Argument('<kind>').choices(kinds))
    .argument('<id>')
    .option('--field <field>', 'only this one')
    .option(...source)
    .option(...json)
    .action(async (kind, id, options) => (await corrections()).revert(kind, id, options));
}

function addRuleCommands(program: Command): void {
  const rule = program.command('rule').description('give payees a category');
  rule
    .command('add <text> <category>')
    .description('give the category to every payee that holds the text, now and later')
    .action(async (text, category) => (await corrections()).addRule(text, category));
  rule
    .command('remove <text>')
    .description('remove a rule')
    .action(async (text) => (await corrections()).removeRule(text));
  rule
    .command('list')
    .description('list rules, with the number of transactions that each fits')
    .option(...json)
    .action(async (options) => (await corrections()).listRules(options));
}

function addOverlapCommands(program: Command): void {
  const account = program.command('account').description('list bank accounts, or say that two are one');
  account
    .command('list')
    .description('list accounts, and those that look like one')
    .option(...json)
    .action(async (options) => (await overlap()).listAccounts(options));
  account
    .command('merge <account> <name>')
    .description('count an account as another, or rename it')
    .action(async (from, name) => (await overlap()).mergeAccount(from, name));
  account
    .command('split <account>')
    .description('make a merged account its own again')
    .action(async (name) => (await overlap()).splitAccount(name));

  program
    .command('source')
    .description('choose which source counts where several overlap')
    .command('order [source...]')
    .description('print the order of sources, or put these first')
    .option('--reset', 'go back to the usual order')
    .option(...json)
    .action(async (sources, options) => (await overlap()).sourceOrder(sources, options));
}
