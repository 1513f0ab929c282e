/** Whether a home can be used, and how its stack is. Nothing is changed. */
import { X509Certificate } from 'node:crypto';
import { accessSync, constants, existsSync, globSync, readFileSync, statfsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readSecret, type Home } from '../../lib/home.ts';
import { damageCure, describeDamage } from '../../lib/log-damage.ts';
import { defaultPort, readServing } from '../../lib/serving.ts';
import { userCache } from '../../lib/user-cache.ts';
import { parsePort } from '../arguments.ts';
import { readLaunch, unitFile } from '../autostart/registration.ts';
import { readStatus } from '../commands/status.ts';
import { isNearItsEnd } from '../stack/own-certificate.ts';
import { isSupervised } from '../stack/pm2-home.ts';
import { runsAnotherBuild } from '../stack/running-build.ts';
import { isListening } from '../stack/sockets.ts';
import { failed, ok, warning, type Checks, type Verdict } from './finding.ts';

const roomyBytes = 1e9;

export function homeChecks(home: Home): Checks {
  return {
    home: () => checkFolder(home),
    disk() {
      const { bavail, bsize } = statfsSync(nearestExisting(home.root));
      const free = `${((bavail * bsize) / 1e9).toFixed(1)} GB free`;
      return bavail * bsize < roomyBytes
        ? warning(`Only ${free}.`, 'Make room before a large import.')
        : ok(free);
    },
    cache: () =>
      canWriteIn(userCache)
        ? ok(userCache)
        : warning(`You cannot write to ${userCache}.`, 'Set XDG_CACHE_HOME to a folder of yours.'),
    stack: async () => ((await isSupervised(home)) ? checkRunning(home) : checkPort()),
    certificate: () => checkCertificate(home),
    autostart() {
      if (!existsSync(unitFile(home))) return ok('off');
      const gone = readLaunch(home)?.program.find((file) => !existsSync(file));
      return gone
        ? failed(`It runs ${gone}, which is gone.`, 'Run `shenasctl autostart on` again.')
        : ok(unitFile(home));
    },
  };
}

function checkFolder(home: Home): Verdict {
  const { root } = home;
  if (!canWriteIn(root))
    return failed(`You cannot keep files in ${root}.`, 'Set SHENAS_HOME to a folder that you can write to.');
  if (!existsSync(home.secrets)) return ok(`${root}, which holds no device yet`);
  // What a run under sudo leaves behind.
  const foreign = globSync(['*', '*/*'], { cwd: root }).find((path) => {
    const owner = statSync(join(root, path), { throwIfNoEntry: false })?.uid;
    return owner !== undefined && owner !== process.getuid?.();
  });
  if (foreign)
    return failed(
      `${join(root, foreign)} belongs to another account.`,
      'Run shenas as that account, or take the home back with `chown -R`.',
    );
  for (const name of ['device-seed', 'api-token', 'bus-token'] as const) {
    if (existsSync(join(home.secrets, `${name}.json`))) readSecret(home, name);
  }
  if (statSync(root).mode & 0o077)
    return warning(`Other accounts can open ${root}.`, '`shenasctl up` closes it to them.');
  return ok(root);
}

async function checkRunning(home: Home): Promise<Verdict> {
  const { url, services, log } = await readStatus(home);
  const silent = services.filter(({ status }) => status !== 'online');
  if (silent.length > 0) {
    const cure = `See why with \`shenasctl logs ${silent[0]?.name}\`, then run \`shenasctl down\` and \`shenasctl up\`.`;
    return failed(`${silent.map(({ name, status }) => `${name} is ${status}`).join(', ')}.`, cure);
  }
  const damage = describeDamage(log.damaged);
  if (damage) return failed(damage, damageCure);
  if (runsAnotherBuild(home))
    return warning('It runs another build of shenas.', '`shenasctl up` restarts it on this one.');
  return ok(`every service answers, at ${url}`);
}

async function checkPort(): Promise<Verdict> {
  const setting = process.env.SHENAS_PORT || String(defaultPort);
  const port = await Promise.try(parsePort, setting).catch(() => undefined);
  if (port === undefined)
    return failed(`SHENAS_PORT is ${setting}, which is not a port.`, 'Correct or unset it.');
  if (port === 0 || !(await isListening({ host: '127.0.0.1', port }))) return ok('not running');
  return warning(
    `It is not running, and another program has port ${port}.`,
    'Start it with `shenasctl up --port N`.',
  );
}

function checkCertificate(home: Home): Verdict {
  const tls = readServing(home).tls ?? readLaunch(home)?.serving.tls;
  if (!tls) return ok('none in use');
  const cure = tls.authority
    ? 'Run `shenasctl down`, and `shenasctl up` with --host, to get a new one.'
    : 'Renew it.';
  if (!existsSync(tls.cert)) return failed(`${tls.cert} is gone.`, cure);
  const certificate = new X509Certificate(readFileSync(tls.cert));
  const end = certificate.validToDate.toISOString().slice(0, 10);
  if (certificate.validToDate < new Date()) return failed(`${tls.cert} ended on ${end}.`, cure);
  return isNearItsEnd(certificate) ? warning(`${tls.cert} ends on ${end}.`, cure) : ok(`valid until ${end}`);
}

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

function canWriteIn(folder: string): boolean {
  const existing = nearestExisting(folder);
  try {
    accessSync(existing, constants.W_OK | constants.X_OK);
    return statSync(existing).isDirectory();
  } catch {
    return false;
  }
}
