/** The command line. A command's code is imported only when it runs, which keeps `--help` and errors quick. */
import { Command, Option } from 'commander';
import { collect, parseCount, parseNumber, parsePort } from './arguments.ts';

const pluginKinds = ['pipe', 'schema', 'component', 'theme', 'ui', 'model'] as const;
const json = ['--json', 'print JSON'] as const;
const date = ['--date <YYYY-MM-DD>', 'the day (default: today)'] as const;

const upDown = () => import('./commands/up-down.ts');
const access = () => import('./commands/access.ts');
const eventLog = () => import('./commands/event-log.ts');
const entries = () => import('./commands/manual-entry.ts');
const plugins = () => import('./commands/plugins.ts');

export function createProgram(): Command {
  const program = new Command('shenasctl')
    .description('Your health, money and journal data, on your own machine. SHENAS_HOME selects the device.')
    .configureOutput({
      outputError: (text, write) => write(`shenasctl: ${text.replace(/^error: /, '').trim()} (see --help)\n`),
    })
    .exitOverride();
  addStackCommands(program.commandsGroup('Running:'));
  addDataCommands(program.commandsGroup('Data:'));
  addEntryCommands(program.commandsGroup('Manual entry:'));
  addPluginCommands(program.commandsGroup('Plugins:'));
  addDeveloperCommands(program.commandsGroup('Development:'));
  return program;
}

function addStackCommands(program: Command): void {
  program
    .command('up')
    .description('start every service that is not running, and print a sign-in link')
    .option('--port <N>', 'port on 127.0.0.1; 0 picks a free one (default: 7280)', parsePort)
    .action(async (options) => (await upDown()).up(options));
  program
    .command('down')
    .description('stop every process of this home')
    .action(async () => (await upDown()).down());
  program
    .command('status')
    .description('show the address, the device and the health of each service')
    .option(...json)
    .action(async (options) => (await import('./commands/status.ts')).status(options));
  program
    .command('open')
    .description('print a new link that signs a browser in')
    .action(async () => (await access()).printSignInLink());
  program
    .command('token')
    .description('print the API token')
    .action(async () => (await access()).printToken());
  program
    .command('logs [service]')
    .description('show what the services logged')
    .option('-f, --follow', 'keep printing new lines')
    .option('-n, --lines <N>', 'how many past lines', parseCount, 200)
    .option('--json', 'print one JSON object a line')
    .action(async (service, options) => (await import('./commands/logs.ts')).logs(service, options));
}

function addDataCommands(program: Command): void {
  program
    .command('import <path...>')
    .description('import files, folders or zips, recognised by their content')
    .option('--pipe <name>', 'read with this pipe only')
    .option('--timezone <zone>', 'for times that carry no zone, such as Europe/Oslo')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(['dmy', 'mdy']))
    .addOption(new Option('--distance-unit <unit>', 'for distances that carry no unit').choices(['km', 'mi']))
    .option('--account <name>', 'for statements that name no account')
    .option('--currency <code>', 'for statements that name no currency, such as EUR')
    .option(...json)
    .action(async (paths, options) => (await import('./commands/import.ts')).importPaths(paths, options));
  program
    .command('query <sql>')
    .description('run one SELECT over metrics.*, raw.* and information_schema')
    .addOption(
      new Option('--format <format>', 'output')
        .choices(['table', 'json', 'csv', 'arrow', 'parquet'])
        .default('table'),
    )
    .addOption(new Option('--json', 'short for --format json').implies({ format: 'json' }))
    .action(async (sql, options) => (await import('./commands/query.ts')).query(sql, options));
  program
    .command('timezone [zone]')
    .description('print or set your time zone, such as Europe/Stockholm')
    .action(async (zone) => (await import('./commands/timezone.ts')).timezone(zone));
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

function addEntryCommands(program: Command): void {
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

function addPluginCommands(program: Command): void {
  for (const kind of pluginKinds) {
    const group = program.command(kind).description(`add, list and remove ${kind} plugins`);
    group
      .command('add <name>')
      .description('install from the built-in repository')
      .action(async (name) => (await plugins()).add(kind, name));
    group
      .command('list')
      .description('list what is installed')
      .option('--available', 'list what the built-in repository offers')
      .option(...json)
      .action(async (options) => (await plugins()).list(kind, options));
    group
      .command('remove <name>')
      .description('uninstall; the data stays')
      .action(async (name) => (await plugins()).remove(kind, name));
  }
}

function addDeveloperCommands(program: Command): void {
  program
    .command('dev <service>')
    .description('run one service in the foreground, with the inspector and restart on save')
    .option('--inspect-port <N>', 'port of the inspector on 127.0.0.1; 0 picks a free one', parsePort, 9229)
    .action(async (service, options) => (await import('./commands/dev.ts')).dev(service, options));
  program
    .command('call <action> [json]')
    .description('call one action on the bus, such as event-log.status, and print its answer')
    .action(async (action, params) => (await import('./commands/call.ts')).call(action, params));
}
