import { Option, type Command } from 'commander';
import { parseCount } from '../arguments.ts';
import { withImportOptions } from './import-options.ts';
import { json } from './options.ts';

const eventLog = () => import('../commands/event-log.ts');
const imports = () => import('../commands/imports.ts');
const dryRun = ['--dry-run', 'show what would change, and change nothing'] as const;

export function addDataCommands(program: Command): void {
  withImportOptions(program.command('import <path...>'))
    .description('import files, folders or zips, recognised by their content')
    .option(...dryRun)
    .option(...json)
    .action(async (paths, options) => (await import('../commands/import.ts')).importPaths(paths, options));
  const past = program.command('imports').description("see or undo this device's imports");
  past
    .command('list')
    .description('list past imports, newest first')
    .option('--limit <count>', 'how many', parseCount, 20)
    .option(...json)
    .action(async (options) => (await imports()).list(options));
  past
    .command('show <id>')
    .description('show what became of each file of an import')
    .option(...json)
    .action(async (id, options) => (await imports()).show(id, options));
  past
    .command('undo <id>')
    .description('take an import back, leaving what another import also supplied')
    .option(...dryRun)
    .option(...json)
    .action(async (id, options) => (await imports()).undo(id, options));
  program
    .command('query <sql>')
    .description('run one SELECT over metrics.*, raw.* and information_schema')
    .addOption(
      new Option('--format <format>', 'output')
        .choices(['table', 'json', 'csv', 'arrow', 'parquet'])
        .default('table'),
    )
    .addOption(new Option('--json', 'short for --format json').implies({ format: 'json' }))
    .action(async (sql, options) => (await import('../commands/query.ts')).query(sql, options));
  program
    .command('insights')
    .description('which daily metrics move together, on the same day or the next')
    .option(...json)
    .action(async (options) => (await import('../commands/insights.ts')).insights(options));
  program
    .command('timezone [zone]')
    .description('print or set your time zone, such as Europe/Stockholm')
    .action(async (zone) => (await import('../commands/timezone.ts')).timezone(zone));
  program
    .command('log')
    .description('check the event log')
    .command('verify')
    .description('check every hash and signature')
    .option(...json)
    .action(async (options) => (await eventLog()).verify(options));
  program
    .command('rebuild')
    .description('recreate the database from the event log')
    .option(...json)
    .action(async (options) => (await eventLog()).rebuild(options));
}
