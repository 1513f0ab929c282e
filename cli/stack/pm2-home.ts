import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { ShenasError } from '../../lib/errors.ts';
import { selectorOf, type Home } from '../../lib/home.ts';
import { isListening } from './sockets.ts';

/** A socket's whole path must fit 104 bytes on macOS. */
const longestSocketFolder = 80;

export function pm2Folder(home: Home): string {
  return join(home.run, 'pm2');
}

/** The same for every spelling of the home, and whatever TMPDIR says, so that every shell finds the daemon. */
export function socketFolder(home: Home): string {
  const folder = join(realpathSync(home.run), 'pm2');
  if (Buffer.byteLength(folder) <= longestSocketFolder) return folder;
  return `/tmp/shenas-${createHash('sha256').update(folder).digest('hex').slice(0, 24)}`;
}

export async function isSupervised(home: Home): Promise<boolean> {
  return existsSync(home.run) && isListening({ path: join(socketFolder(home), 'rpc.sock') });
}

export function daemonPid(home: Home): number | undefined {
  const file = join(pm2Folder(home), 'pm2.pid');
  return existsSync(file) ? Number(readFileSync(file, 'utf8')) : undefined;
}

/** pm2 reads these when it is imported. They keep it off the network and away from the person's own pm2. */
export function pointPm2At(home: Home): void {
  if (process.platform === 'win32') {
    const message =
      'On Windows all pm2 daemons share one pipe, so shenas cannot have its own. Run it under WSL.';
    throw new ShenasError('invalid', message);
  }
  const sockets = socketFolder(home);
  mkdirSync(sockets, { recursive: true, mode: 0o700 });
  const found = lstatSync(sockets);
  if (!found.isDirectory() || found.uid !== process.getuid?.()) {
    throw new ShenasError(
      'invalid',
      `${sockets} is not a folder of yours. Remove it, or use another SHENAS_HOME.`,
    );
  }
  layOutPm2Folder(pm2Folder(home));
  for (const name of Object.keys(process.env)) {
    if (/^(PM2|KEYMETRICS)_/.test(name)) delete process.env[name];
  }
  Object.assign(process.env, {
    SHENAS_HOME: selectorOf(home),
    PM2_HOME: pm2Folder(home),
    // The daemon dies of a line that it cannot write, as on a full disk.
    PM2_LOG_FILE_PATH: devNull,
    PM2_DAEMON_RPC_PORT: join(sockets, 'rpc.sock'),
    PM2_DAEMON_PUB_PORT: join(sockets, 'pub.sock'),
    PM2_INTERACTOR_RPC_PORT: join(sockets, 'agent.sock'),
    PM2_DISABLE_VERSION_CHECK: 'true',
    PM2_DISCRETE_MODE: 'true',
    PM2_NO_INTERACTION: 'true',
    PM2_PROGRAMMATIC: 'true',
  });
}

/** pm2 does this only as it is imported, and a restart removes the folder after that. */
function layOutPm2Folder(folder: string): void {
  for (const name of ['logs', 'pids', 'modules']) mkdirSync(join(folder, name), { recursive: true });
  const settings = join(folder, 'module_conf.json');
  if (!existsSync(settings)) writeFileSync(settings, '{}');
}
