import type { Command } from 'commander';
import { parseInterval } from '../interval.ts';
import { withImportOptions } from './import-options.ts';
import { json } from './options.ts';

const syncing = (): Promise<typeof import('../commands/syncing.ts')> => import('../commands/syncing.ts');
const watch = (): Promise<typeof import('../commands/watch.ts')> => import('../commands/watch.ts');

export function addSyncingCommands(pipe: Command): void {
  pipe
    .command('status [name]')
    .description("each source's last success and next run, and what needs you")
    .option(...json)
    .action(async (name, options) => (await syncing()).status(name, options));
  pipe
    .command('history <name>')
    .description("a live pipe's last syncs, with the rows added, changed and skipped")
    .option(...json)
    .action(async (name, options) => (await syncing()).history(name, options));
  pipe
    .command('schedule <name>')
    .description('show how often a live pipe syncs, or change it')
    .argument('[interval]', '30m, 6h, 1d, off or default', parseInterval)
    .option(...json)
    .action(async (name, choice, options) => (await syncing()).schedule(name, choice, options));
}

export function addWatchCommands(program: Command): void {
  const group = program.command('watch').description('import what lands in a folder');
  withImportOptions(group.command('add <folder>'))
    .description('watch a folder; again, to replace its flags and retry its failed files')
    .action(async (folder, options) => (await watch()).add(folder, options));
  group
    .command('list')
    .description('the watched folders, and the files that failed')
    .option(...json)
    .action(async (options) => (await watch()).list(options));
  group
    .command('remove <folder>')
    .description('stop watching; the files and the data stay')
    .action(async (folder) => (await watch()).remove(folder));
}
