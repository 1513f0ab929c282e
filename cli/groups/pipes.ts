import type { Command } from 'commander';
import { json } from './options.ts';

const pipes = () => import('../commands/pipes.ts');

/** What `pipe` has besides the commands of every kind of plugin. */
export function addPipeCommands(pipe: Command): void {
  pipe
    .command('auth <name>')
    .description('sign in, or store credentials: asked for, or read from stdin as JSON or name=value lines')
    .action(async (name) => (await pipes()).auth(name));
  pipe
    .command('sign-out <name>')
    .description('delete the credentials and cursors; the data stays')
    .action(async (name) => (await pipes()).signOut(name));
  pipe
    .command('settings <name> [name=value...]')
    .description('show the settings, or change some; an empty value clears one')
    .option(...json)
    .action(async (name, changes, options) => (await pipes()).settings(name, changes, options));
  pipe
    .command('sync <name>')
    .description('fetch now, and return when the rows can be queried')
    .option('--full', 'ignore the cursors and fetch everything again')
    .option(...json)
    .action(async (name, options) => (await pipes()).sync(name, options));
}
