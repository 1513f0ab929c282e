import { InvalidArgumentError, type Command } from 'commander';
import { parseCount, parsePort } from './arguments.ts';

const hosting = () => import('./commands/host-coordinator.ts');

export function addCoordinatorCommands(coordinator: Command): void {
  coordinator
    .command('up')
    .description('host a coordinator in this home, and print its URL')
    .option('--port <N>', "HTTP port; 0 picks free ones, STUN's too (default: 7281)", parsePort)
    .option('--host <address>', 'IP address to listen on (default: 127.0.0.1)')
    .option('--stun-port <N[,M]>', 'two UDP ports; M is N + 1 unless given (default: 3478)', parseStunPorts)
    .option('--tls-cert <file>', 'serve HTTPS with this PEM certificate chain')
    .option('--tls-key <file>', "the certificate's key")
    .option('--public-url <url>', 'the URL that devices use; requests signed for another are refused')
    .action(async (options) => (await hosting()).up(options));
  coordinator
    .command('down')
    .description('stop the coordinator of this home')
    .action(async () => (await hosting()).down());
  coordinator
    .command('status')
    .description("show the hosted coordinator's URL and the health of each service")
    .option('--json', 'print JSON')
    .action(async (options) => (await hosting()).status(options));
  coordinator
    .command('logs [service]')
    .description("show what the hosted coordinator's services logged")
    .option('-f, --follow', 'keep printing new lines')
    .option('-n, --lines <N>', 'how many past lines', parseCount, 200)
    .option('--json', 'print one JSON object a line')
    .action(async (service, options) => (await hosting()).showLogs(service, options));
}

function parseStunPorts(text: string): [number, number] {
  const [first = 0, second = first && first + 1, ...more] = text.split(',').map(parsePort);
  if (more.length === 0 && (first === 0 || first !== second)) return [first, second];
  throw new InvalidArgumentError('Give one port, or two that differ, such as 3478,3479.');
}
