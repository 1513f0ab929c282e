import type { Command } from 'commander';
import { parsePort } from '../arguments.ts';

export function addDeveloperCommands(program: Command): void {
  program
    .command('dev <service>')
    .description('run one service in the foreground, with the inspector and restart on save')
    .option('--inspect-port <N>', 'port of the inspector on 127.0.0.1; 0 picks a free one', parsePort, 9229)
    .action(async (service, options) => (await import('../commands/dev.ts')).dev(service, options));
  program
    .command('call <action> [json]')
    .description('call one action on the bus, such as event-log.status, and print its answer')
    .action(async (action, params) => (await import('../commands/call.ts')).call(action, params));
}
