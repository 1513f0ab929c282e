import { Option, type Command } from 'commander';
import { parseCount, parsePort } from '../arguments.ts';
import { json } from './options.ts';

const upDown = () => import('../commands/up-down.ts');
const access = () => import('../commands/access.ts');

export function addStackCommands(program: Command): void {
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
    .action(async (options) => (await import('../commands/status.ts')).status(options));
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
    .action(async (service, options) => (await import('../commands/logs.ts')).logs(service, options));
  program
    .command('telemetry')
    .description('show or set where metrics and traces go; at first they stay on this machine')
    .addOption(new Option('--prometheus <state>', 'serve /api/metrics').choices(['on', 'off']))
    .option('--otlp <URL|off>', 'send traces to an OpenTelemetry collector, over HTTP')
    .option(...json)
    .action(async (options) => (await import('../commands/telemetry.ts')).telemetry(options));
}
