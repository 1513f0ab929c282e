import type { Command } from 'commander';
import { parsePort } from '../arguments.ts';

export function withServingOptions(command: Command): Command {
  return command
    .option('--port <N>', '0 picks a free one (default: 7280)', parsePort)
    .option('--host <ADDRESS>', 'serve other machines too, over TLS; 0.0.0.0 is every address')
    .option('--tls-cert <FILE>', 'your certificate chain as PEM (default: one that shenas makes)')
    .option('--tls-key <FILE>', 'its key')
    .option('--public-url <URL>', 'the address that a reverse proxy answers at')
    .option('--allow-http', 'serve --host in the clear, as for a proxy on another machine');
}
