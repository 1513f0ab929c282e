import type { Command } from 'commander';

/** Adds to the `plugin` group what an author needs before there is a stack. */
export function addAuthoringCommands(plugin: Command): void {
  plugin
    .command('new <kind> <name>')
    .description('write a working plugin into ./NAME')
    .action(async (kind, name) => (await import('../commands/new-plugin.ts')).newPlugin(kind, name));
  plugin
    .command('test <dir>')
    .description("run a plugin's *.test.ts files, with the SDK at hand")
    .action(async (folder) => (await import('../commands/test-plugin.ts')).testPlugin(folder));
}
