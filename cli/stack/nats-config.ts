import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { busFile, readSecret, type Home } from '../../lib/home.ts';
import { freePort } from './sockets.ts';

/** The port is fixed in the file, so that services find the server again after pm2 restarts it. */
export async function configureNats(home: Home): Promise<number> {
  const port = existsSync(home.busFile)
    ? busFile.parse(JSON.parse(readFileSync(home.busFile, 'utf8'))).port
    : await freePort();
  const settings = [
    `listen: "127.0.0.1:${port}"`,
    'max_payload: 8MB',
    // The default of 2 s drops clients on a machine that is busy starting all of them.
    `authorization { token: "${readSecret(home, 'bus-token')}", timeout: 30 }`,
    ...(home.role === 'coordinator' ? [jetStreamIn(home)] : []),
  ];
  writeFileDurably(join(home.run, 'nats.conf'), `${settings.join('\n')}\n`);
  return port;
}

/** Each stream has its own limit, so the server's is set out of their way. */
function jetStreamIn(home: Home): string {
  return `jetstream { store_dir: ${JSON.stringify(home.state)}, max_file_store: 1024TB, sync_interval: "2s" }`;
}

export function announceNats(home: Home, port: number): void {
  writeFileDurably(home.busFile, JSON.stringify({ format: 1, port }));
}
