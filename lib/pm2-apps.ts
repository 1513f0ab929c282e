import { basename, dirname, join } from 'node:path';
import type { StartOptions } from 'pm2';
import { fewerCollections } from './heap-flags.ts';
import { selectorOf, type Home } from './home.ts';
import { programFile } from './project.ts';
import { compileCache } from './user-cache.ts';

/** By default glibc keeps the freed buffers of an import, in a pool for each thread. */
const thriftyMalloc = { MALLOC_MMAP_THRESHOLD_: '131072', MALLOC_ARENA_MAX: '2' };
/** Node's warning would show as a problem in every service's log. */
const quietFfi = '--disable-warning=ExperimentalWarning';

/** A home's nats-server and services as pm2 takes them. `sourceOf` gives a service's file in the project. */
export function pm2Apps(
  home: Home,
  serviceNames: readonly string[],
  sourceOf: (name: string) => string,
): StartOptions[] {
  const natsServer = process.env.SHENAS_NATS_SERVER || 'nats-server';
  // Scripts are relative to `cwd`, because pm2 takes a path with a space in it for a shell command.
  const nats = {
    ...supervised(home, 'nats'),
    cwd: dirname(natsServer),
    script: basename(natsServer),
    args: ['--config', join(home.run, 'nats.conf')],
  };
  const services = serviceNames.map((name) => ({
    ...supervised(home, name),
    cwd: dirname(process.execPath),
    script: basename(process.execPath),
    // The last argument only marks the process as this home's, for `ps` and for `shenasctl down`.
    args: [...fewerCollections, quietFfi, programFile(sourceOf(name)), join(home.run, name)],
    env: { SHENAS_HOME: selectorOf(home), NODE_COMPILE_CACHE: compileCache, ...thriftyMalloc },
  }));
  return [nats, ...services];
}

function supervised(home: Home, name: string) {
  return {
    name,
    // Programs are started as they are: pm2's Node wrapper would add its own monitoring agent.
    interpreter: 'none',
    out_file: join(home.serviceLogs, `${name}.log`),
    error_file: join(home.serviceLogs, `${name}.log`),
    merge_logs: true,
    vizion: false,
    exp_backoff_restart_delay: 100,
    // A failed start (see lib/service.ts) needs a person; trying again would only bury its message.
    stop_exit_codes: [78],
    // Longer than a service takes to finish the calls in hand.
    kill_timeout: 15_000,
    kill_retry_time: 20,
  };
}
