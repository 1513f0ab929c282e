import { Option, type Command } from 'commander';
import { parseCount } from '../arguments.ts';
import { json } from './options.ts';
import { withServingOptions } from './serving-options.ts';

const upDown = () => import('../commands/up-down.ts');
const access = () => import('../commands/access.ts');

export function addStackCommands(program: Command): void {
  withServingOptions(program.command('up'))
    .description('start every service that is not running, and print a sign-in link')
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
    .option('--qr', 'show it as a QR code too, for a phone')
    .option('--name <NAME>', "what to call the browser's token (default: its browser and system)")
    .option('--read-only', 'let it look, and change nothing')
    .option('--local', 'a link for this machine, though others are served')
    .action(async (options) => (await access()).printSignInLink(options));
  addTokenCommands(program);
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

function addTokenCommands(program: Command): void {
  const token = program
    .command('token')
    .description("print the home's API token, or manage the tokens of browsers and scripts")
    .action(async () => (await access()).printToken());
  token
    .command('create <name>')
    .description('make a token for one script, and print it this once')
    .option('--read-only', 'let it query, and change nothing')
    .action(async (name, options) => (await access()).createToken(name, options));
  token
    .command('list')
    .description('list the browsers and scripts that have a token')
    .option(...json)
    .action(async (options) => (await access()).listTokens(options));
  token
    .command('revoke <name>')
    .description('end a token at once')
    .action(async (name) => (await access()).revokeToken(name));
  token
    .command('reset')
    .description("replace the home's API token, and print the new one")
    .action(async () => (await access()).resetToken());
}
