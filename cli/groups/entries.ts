import { Option, type Command } from 'commander';
import { collect, parseNumber } from '../arguments.ts';
import { json } from './options.ts';

const date = ['--date <YYYY-MM-DD>', 'the day (default: today)'] as const;
const entries = () => import('../commands/manual-entry.ts');

export function addEntryCommands(program: Command): void {
  const journal = program.command('journal').description('add, edit, delete and list journal entries');
  journal
    .command('add [text]')
    .description('add an entry and print its id')
    .option(...date)
    .option('--mood <number>', 'the mood', parseNumber)
    .option('--tag <tag>', 'a tag; repeat for more', collect)
    .option(...json)
    .action(async (text, options) => (await entries()).addEntry({ text, ...options }));
  journal
    .command('edit <id> [text]')
    .description('change the given fields of an entry')
    .option('--text <text>', 'the new text')
    .option('--date <YYYY-MM-DD>', 'the new day')
    .option('--mood <number>', 'the new mood', parseNumber)
    .option('--tag <tag>', 'the new tags; repeat for more', collect)
    .addOption(new Option('--clear-mood', 'remove the mood').conflicts('mood'))
    .addOption(new Option('--clear-tags', 'remove the tags').conflicts('tag'))
    .option(...json)
    .action(async (id, text, options) => (await entries()).editEntry(id, { text, ...options }));
  journal
    .command('delete <id>')
    .description('delete an entry')
    .action(async (id) => (await entries()).deleteEntry(id));
  journal
    .command('list')
    .description('list entries, newest first')
    .option(...json)
    .action(async (options) => (await entries()).listEntries(options));

  const mood = program.command('mood').description("set or delete a day's mood");
  mood
    .command('set')
    .description("set a day's mood")
    .argument('<value>', 'a number', parseNumber)
    .option(...date)
    .action(async (value, options) => (await entries()).setDaily('mood', value, options));
  mood
    .command('delete')
    .description('delete a mood that was set by hand')
    .option(...date)
    .action(async (options) => (await entries()).deleteDaily('mood', options));

  const daily = program.command('daily').description('set or delete any daily number');
  daily
    .command('set')
    .description("set a day's number")
    .argument('<metric>', 'such as weight_kg or steps')
    .argument('<value>', 'a number', parseNumber)
    .option(...date)
    .action(async (metric, value, options) => (await entries()).setDaily(metric, value, options));
  daily
    .command('delete <metric>')
    .description('delete a number that was set by hand')
    .option(...date)
    .action(async (metric, options) => (await entries()).deleteDaily(metric, options));
}
