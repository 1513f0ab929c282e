import { join } from 'node:path';
import compareVersions from 'semver/functions/compare.js';
import type { Listing, Plugin, PluginId, PluginKind } from '../../lib/contracts/plugin-manager.ts';
import type { StoppedPlugin, TrustedKey, Update } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { is } from '../../lib/packages/package-json.ts';
import { findRelease } from '../../lib/packages/repository.ts';
import { openBuiltIns } from './built-ins.ts';
import { followBuild } from './follow-build.ts';
import { openKeyring, type Key } from './keyring.ts';
import { openUnsigned } from './package.ts';
import { planAdd, planDevelop, sourceOf, type Plan, type Request, type Situation } from './plan.ts';
import { search, type Query } from './search.ts';
import { openShelf, type Shelved } from './shelf.ts';
import { loads, toPlugin, toStopped } from './standing.ts';

type Approved = Request & { approve?: string[] };

export interface Plugins {
  installed(): Plugin[];
  stopped(): StoppedPlugin[];
  available(kind?: PluginKind): Promise<Plugin[]>;
  search(query: Query): Promise<Listing[]>;
  gained(request: Request): Promise<string[]>;
  add(request: Approved): Promise<{ plugin: Plugin; added: boolean; alsoAdded: Plugin[] }>;
  update(request: Approved): Promise<Update | null>;
  develop(archive: Buffer): Promise<Plugin>;
  remove(id: PluginId): Promise<void>;
  keys(): TrustedKey[];
  trust(keyText: string, name?: string): Promise<TrustedKey>;
  distrust(fingerprint: string): Promise<TrustedKey>;
}

export interface PluginsParts {
  home: Home;
  builtInRoot: string;
  onFault(subject: string, fault: string): void;
  onChange(id: PluginId): Promise<void>;
}

export async function openPlugins({ home, builtInRoot, onFault, onChange }: PluginsParts): Promise<Plugins> {
  const builtIns = await openBuiltIns({ root: builtInRoot, unpackInto: join(home.run, 'offered'), onFault });
  const keyring = openKeyring({ stateFolder: home.state, builtInFingerprint: builtIns.fingerprint, onFault });
  const shelf = openShelf(home.plugins);
  let changes = 0;

  function situation(): Situation {
    return { shelved: shelf.scan(), keys: keyring.trusted(), builtIns, now: new Date().toISOString() };
  }

  function installed(): Plugin[] {
    const { shelved, keys } = situation();
    return shelved.flatMap((one) => toPlugin(one, keys) ?? []);
  }

  async function announce(ids: PluginId[]): Promise<void> {
    changes++;
    for (const { kind, name } of ids) await onChange({ kind, name });
  }

  /** A slow download holds up nobody: a plan that another change has overtaken is made again. */
  async function carryOut(
    makePlan: (current: Situation) => Promise<Plan>,
    approve: string[] = [],
  ): Promise<{ gained: string[]; done: boolean; changed: PluginId[]; after: Plugin[] }> {
    for (;;) {
      const seen = changes;
      const { installations, gained } = await makePlan(situation());
      if (seen !== changes) continue;
      const done = gained.every((one) => approve.includes(one));
      const changed = done ? installations.map((one) => one.package.contents) : [];
      if (done) shelf.install(installations);
      const after = installed();
      if (changed.length > 0) await announce(changed);
      return { gained, done, changed, after };
    }
  }

  async function add(request: Approved): ReturnType<Plugins['add']> {
    const { gained, done, changed, after } = await carryOut((now) => planAdd(now, request), request.approve);
    if (!done) {
      throw new ShenasError(
        'invalid',
        `That version of the ${request.kind} ${request.name} may do more than the installed one (${gained.join('; ')}). Approve this to install it.`,
      );
    }
    const plugin = loaded(after, request);
    const alsoAdded = after.filter((one) => one !== plugin && changed.some(is(one)));
    return { plugin, added: changed.some(is(request)), alsoAdded };
  }

  async function update(request: Approved): Promise<Update | null> {
    const { kind, name } = request;
    const current = situation();
    const present = shelvedOrExplain(current.shelved, request);
    const { receipt } = present;
    if (!receipt)
      throw new ShenasError('corrupt', `The ${kind} ${name} is stopped. ${toStopped(present).problem}`);
    if (!receipt.repository && !request.repository) return null;
    const { version } = await findRelease(sourceOf(current, request), request);
    if (compareVersions(version, receipt.version) <= 0) return null;
    const { gained, done } = await carryOut((now) => {
      shelvedOrExplain(now.shelved, request);
      return planAdd(now, { ...request, version });
    }, request.approve);
    return { kind, name, from: receipt.version, to: version, gained, done };
  }

  async function develop(archive: Buffer): Promise<Plugin> {
    const opened = openUnsigned(archive, 'the dev plugin');
    return loaded((await carryOut((now) => planDevelop(now, opened))).after, opened.contents);
  }

  async function remove(id: PluginId): Promise<void> {
    const { shelved, keys } = situation();
    const present = shelvedOrExplain(shelved, id);
    // One that is stopped serves nobody, and two that need each other could otherwise never go.
    const dependant = installed().find(
      (one) => one.requires.some(is(id)) && !needs(shelved, present, one) && loads(present, keys),
    );
    if (dependant) {
      const cure = `Run \`shenasctl ${dependant.kind} remove ${dependant.name}\` first.`;
      throw new ShenasError(
        'invalid',
        `The ${dependant.kind} ${dependant.name} needs the ${id.kind} ${id.name}. ${cure}`,
      );
    }
    shelf.remove(id);
    await announce([id]);
  }

  function withPlugins(key: Key): TrustedKey {
    const signed = shelf.scan().filter(({ receipt }) => receipt?.fingerprint === key.fingerprint);
    return { ...key, plugins: signed.map(({ kind, name }) => ({ kind, name })) };
  }

  async function announceKey(key: Key): Promise<TrustedKey> {
    const described = withPlugins(key);
    await announce(described.plugins);
    return described;
  }

  await followBuild({ shelf, situation, stateFolder: home.state, onFault });
  return {
    installed,
    stopped() {
      const { shelved, keys } = situation();
      return shelved.filter((one) => !loads(one, keys)).map(toStopped);
    },
    available: builtIns.available,
    search: (query) => search(situation(), query, onFault),
    gained: async (request) => (await planAdd(situation(), request)).gained,
    add,
    update,
    develop,
    remove,
    keys: () => keyring.trusted().map(withPlugins),
    trust: async (keyText, name) => announceKey(keyring.trust(keyText, name)),
    distrust: async (fingerprint) => announceKey(keyring.distrust(fingerprint)),
  };
}

function shelvedOrExplain(shelved: Shelved[], { kind, name }: PluginId): Shelved {
  const found = shelved.find(is({ kind, name }));
  if (found) return found;
  throw new ShenasError(
    'not-found',
    `No ${kind} named ${name} is installed. See \`shenasctl ${kind} list\`.`,
  );
}

function loaded(plugins: Plugin[], { kind, name }: PluginId): Plugin {
  const found = plugins.find(is({ kind, name }));
  if (found) return found;
  throw new ShenasError('corrupt', `The ${kind} ${name} does not load. See \`shenasctl ${kind} list\`.`);
}

/** Directly or through others. */
function needs(shelved: Shelved[], one: Shelved, other: PluginId): boolean {
  const reached = new Set([one]);
  for (const { contents } of reached) {
    for (const next of shelved.filter((id) => contents?.requires.some(is(id)))) reached.add(next);
  }
  return [...reached].some(is(other));
}
