import type { Command } from 'commander';
import type { PluginKind } from '../../lib/contracts/plugin-manifest.ts';
import { parsePort } from '../arguments.ts';
import { addAuthoringCommands } from './authoring.ts';
import { json, yes } from './options.ts';
import { addPipeCommands } from './pipes.ts';
import { addSyncingCommands } from './syncing.ts';

const pluginKinds = ['pipe', 'schema', 'component', 'theme', 'ui', 'model'] as const;
const repository = ['--repository <url|dir>', 'a repository other than the built-in one'] as const;
const plugins = () => import('../commands/plugins.ts');
const keys = () => import('../commands/plugin-keys.ts');
const publishing = () => import('../commands/plugin-publish.ts');

export function addPluginCommands(program: Command): void {
  for (const kind of pluginKinds) {
    const group = program.command(kind).description(`add, list, update and remove ${kind} plugins`);
    group
      .command('add <name>')
      .description('verify and install NAME or NAME@VERSION; also mends a stopped plugin')
      .option(...repository)
      .option('--allow-downgrade', 'accept a version older than the installed one')
      .option(...yes)
      .action(async (name, options) => (await plugins()).add(kind, name, options));
    addListings(group, kind);
    group
      .command('remove <name>')
      .description('uninstall; the data stays')
      .action(async (name) => (await plugins()).remove(kind, name));
    if (kind !== 'pipe') continue;
    addPipeCommands(group);
    addSyncingCommands(group);
  }

  const plugin = program.command('plugin').description('trust keys; write and publish plugins of any kind');
  addListings(plugin, undefined);
  addTrustCommands(plugin);
  addAuthoringCommands(plugin);
  addPublishingCommands(plugin);
}

function addListings(group: Command, kind: PluginKind | undefined): void {
  group
    .command('list')
    .description('list what is installed, who signed it and what it may do')
    .option('--available', 'list what the built-in repository offers')
    .option(...json)
    .action(async (options) => (await plugins()).list(kind, options));
  group
    .command('search [words...]')
    .description('search the built-in repository and those that installed plugins came from')
    .option(...repository)
    .option(...json)
    .action(async (words, options) => (await plugins()).search(kind, words, options));
  group
    .command('update [name]')
    .description('install newer versions; asks when permissions grow')
    .option('--repository <url|dir>', 'look here, and not where it came from')
    .option(...yes)
    .action(async (name, options) => (await plugins()).update(kind, name, options));
}

function addTrustCommands(plugin: Command): void {
  plugin
    .command('trust <file>')
    .description("accept plugins signed by the key in a publisher's .pub file")
    .option('--name <name>', "what to call the key; the file's name otherwise")
    .action(async (file, options) => (await keys()).trust(file, options));
  plugin
    .command('keys')
    .description('list the trusted keys')
    .option(...json)
    .action(async (options) => (await keys()).keys(options));
  plugin
    .command('distrust <fingerprint>')
    .description('drop a key; the plugins that it signed stop')
    .action(async (fingerprint) => (await keys()).distrust(fingerprint));
}

function addPublishingCommands(plugin: Command): void {
  plugin
    .command('dev <dir>')
    .description('run a folder as a plugin, unsigned')
    .option('--watch', 'load it again at each change; the default in a terminal')
    .option('--no-watch', 'load it once')
    .action(async (folder, options) => (await import('../commands/plugin-dev.ts')).develop(folder, options));
  plugin
    .command('keygen <file>')
    .description('make a signing key: FILE, which is secret, and FILE.pub')
    .action(async (file) => (await publishing()).keygen(file));
  plugin
    .command('publish <dir>')
    .description('bundle and sign a plugin into a repository folder')
    .requiredOption('--key <file>', 'the private key')
    .requiredOption('--repository <dir>', 'the folder to write; made if missing')
    .option('--url <url>', "where the folder will be hosted; npm needs it unless that is a server's root")
    .action(async (folder, options) => (await publishing()).publish(folder, options));
  plugin
    .command('serve <dir>')
    .description('serve a repository folder over HTTP, and print its address')
    .option('--port <n>', 'the port; 0 picks a free one', parsePort, 7290)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .action(async (folder, options) => (await publishing()).serve(folder, options));
}
