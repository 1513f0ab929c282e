/**
 * Closes what Node's permission model leaves open: signals to other processes, facts about the machine, V8's flags,
 * trace files. A pipe gets only modules that compute. This runs in the pipe's own realm, so whatever decides here
 * uses no method that the pipe could replace.
 */
import { registerHooks, syncBuiltinESMExports } from 'node:module';

const harmlessModules = `assert assert/strict buffer crypto events path path/posix process querystring stream
  stream/consumers stream/promises stream/web string_decoder timers timers/promises url util util/types zlib`;

const processMembers = `kill _kill _debugProcess _debugEnd _linkedBinding binding dlopen execve report loadEnvFile
  chdir umask setuid setgid seteuid setegid setgroups initgroups _getActiveHandles _getActiveRequests`;

const networkGlobals = ['WebSocket', 'EventSource', 'localStorage', 'sessionStorage'];

/** Bundles ask `node:module` for a `require`. The real one would also let them add hooks that come before these. */
const moduleStandIn = {
  url: 'shenas:module',
  source: 'export const createRequire = () => process.getBuiltinModule; export default { createRequire };',
};

const urlBySpecifier: Record<string, string> = Object.create(null);
const sourceByUrl: Record<string, string> = Object.create(null);

function allow(name: string, url: string): void {
  urlBySpecifier[name] = urlBySpecifier[`node:${name}`] = url;
}

function urlOf(specifier: unknown): string {
  const url = typeof specifier === 'string' ? urlBySpecifier[specifier] : undefined;
  if (url) return url;
  throw Object.assign(new Error(`a pipe may not load ${specifier}`), { code: 'ERR_ACCESS_DENIED' });
}

export function lockDown(fetch: typeof globalThis.fetch): void {
  for (const name of harmlessModules.split(/\s+/)) allow(name, `node:${name}`);
  allow('module', moduleStandIn.url);
  sourceByUrl[moduleStandIn.url] = moduleStandIn.source;
  registerHooks({
    resolve: (specifier) => ({ url: urlOf(specifier), shortCircuit: true }),
    load(url, context, nextLoad) {
      const source = sourceByUrl[url];
      return source === undefined ? nextLoad(url, context) : { format: 'module', source, shortCircuit: true };
    },
  });

  const { getBuiltinModule } = process;
  Object.assign(process, { getBuiltinModule: (name: unknown) => getBuiltinModule(urlOf(name)) });
  for (const member of processMembers.split(/\s+/)) remove(process, member);
  for (const name of networkGlobals) remove(globalThis, name);
  for (const name of Object.keys(process.env)) if (name !== 'TZ') delete process.env[name];
  globalThis.fetch = fetch;
  syncBuiltinESMExports();
}

function remove(owner: object, member: string): void {
  if (!Reflect.deleteProperty(owner, member)) throw new Error(`the sandbox cannot remove ${member}`);
}

/** Makes code importable from memory, under the address that it returns. */
export function offerModule(name: string, source: string): string {
  const url = `file:///pipe/${name}/index.js`;
  urlBySpecifier[url] = url;
  sourceByUrl[url] = source;
  return url;
}
