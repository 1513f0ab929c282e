import type { Command } from 'commander';
import { json } from './options.ts';

const pluginKinds = ['pipe', 'schema', 'component', 'theme', 'ui', 'model'] as const;
const plugins = () => import('../commands/plugins.ts');

export function addPluginCommands(program: Command): void {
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
