/** The commands whose effect reaches the data on every device. */
import { Option, type Command } from 'commander';
import { parseCount } from '../arguments.ts';
import { json, yes } from './options.ts';

const conflicts = () => import('../commands/conflicts.ts');

export function addSharedDataCommands(program: Command): void {
  program
    .command('conflicts')
    // So that --json may also follow `resolve`.
    .enablePositionalOptions(false)
    .description('list rows that two devices changed without seeing each other, with both values')
    .option('--limit <N>', 'how many of the newest, up to 1000', parseCount, 100)
    .option(...json)
    .action(async (options) => (await conflicts()).list(options))
    .command('resolve [id]')
    .description('choose the version to keep, on every device')
    .option('--keep <N>', 'the number of the version, as listed', parseCount)
    .addOption(new Option('--all', 'keep the version in use for every conflict').conflicts('keep'))
    .action(async (id, _options, command) => (await conflicts()).resolve(id, command.optsWithGlobals()));
  program
    .command('forget')
    .description("erase a source's data, or chosen rows of it, for good and on every device")
    .argument('<source>', "a pipe's name, or manual")
    .option('--table <table>', "only this one of the source's tables")
    .option('--where <sql>', 'only the rows of --table that meet this SQL condition')
    .option('--containing <text>', 'only rows with this text in some column, in any case')
    .option('--dry-run', 'show what would be erased, and erase nothing')
    .option(...yes)
    .option(...json)
    .action(async (source, options) => (await import('../commands/forget.ts')).forget(source, options));
}
