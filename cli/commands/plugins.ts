import { resolve } from 'node:path';
import type { Bus } from '../../lib/bus.ts';
import type { Plugin, PluginId, PluginKind, StoppedPlugin } from '../../lib/contracts/plugin-manager.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { applyTables } from '../../lib/plugin-tables.ts';
import { describe, is } from '../../lib/packages/package-json.ts';
import { isUrl } from '../../lib/packages/source.ts';
import type { JsonOption } from '../arguments.ts';
import { confirm, type YesOption } from '../confirm.ts';
import { withStack } from '../connect.ts';
import { Interrupted } from '../interrupt.ts';
import { print, printJson } from '../output.ts';
import { printListing } from '../table.ts';
import { printStanding, signerText } from './plugin-text.ts';

interface RepositoryOption {
  repository?: string;
}

export async function add(
  kind: PluginKind,
  nameAndVersion: string,
  options: RepositoryOption & YesOption & { allowDowngrade?: boolean },
): Promise<void> {
  const [, name = nameAndVersion, version] = /^([^@]+)@(.+)$/.exec(nameAndVersion) ?? [];
  const wanted = { kind, name, version, repository: locate(options), allowDowngrade: options.allowDowngrade };
  await withStack(async (bus) => {
    const isThere = (await everyInstalled(bus, kind)).some(is(wanted));
    const approve = isThere ? await bus.call('plugin-manager.gained', wanted) : [];
    if (approve.length > 0) await confirmGain(`That version of the ${kind} ${name}`, approve, options);
    const { plugin, added, alsoAdded } = await bus.call('plugin-manager.add', { ...wanted, approve });
    await print(added ? `Added ${describe(plugin)}.` : `The ${kind} ${name} is already installed.`);
    await printStanding(plugin);
    for (const required of alsoAdded) {
      await print(`Added ${describe(required)}, which it needs.`);
      await printStanding(required);
    }
    await applyTables(bus, added ? [plugin, ...alsoAdded] : alsoAdded);
  });
}

export async function list(
  kind: PluginKind | undefined,
  options: JsonOption & { available?: boolean },
): Promise<void> {
  const [plugins, stopped] = await withStack(async (bus): Promise<[Plugin[], StoppedPlugin[]]> =>
    options.available
      ? [await bus.call('plugin-manager.available', { kind }), []]
      : Promise.all([
          bus.call('plugin-manager.list', { kind }),
          bus.call('plugin-manager.stopped', { kind }),
        ]),
  );
  if (options.json) {
    const status = options.available ? 'available' : 'ok';
    return printJson([...plugins.map((one) => toJsonRow(one, status)), ...stopped.map(stoppedToJsonRow)]);
  }
  const identify = (one: Plugin | StoppedPlugin): object => ({
    ...(kind ? {} : { kind: one.kind }),
    name: one.name,
    version: one.version ?? '',
  });
  await printListing([
    ...plugins.map((one) => ({
      ...identify(one),
      title: one.title,
      ...(options.available
        ? { description: one.description }
        : { signer: signerText(one), permissions: one.permissions.join('; ') || 'none' }),
    })),
    ...stopped.map((one) => ({ ...identify(one), title: '', signer: 'STOPPED', permissions: '' })),
  ]);
  for (const one of stopped) await print(`The ${one.kind} ${one.name} is stopped. ${one.problem}`);
}

export async function search(
  kind: PluginKind | undefined,
  words: string[],
  options: JsonOption & RepositoryOption,
): Promise<void> {
  const query = { kind, text: words.join(' '), repository: locate(options) };
  const found = await withStack((bus) => bus.call('plugin-manager.search', query));
  if (options.json) return printJson(found);
  await printListing(
    found.map((one) => ({
      ...(kind ? {} : { kind: one.kind }),
      name: one.name,
      version: one.version,
      installed: one.installed ?? '',
      repository: one.repository ?? 'built-in',
      description: one.description || one.title,
    })),
  );
}

/** One that fails holds up no other. */
export async function update(
  kind: PluginKind | undefined,
  name: string | undefined,
  options: RepositoryOption & YesOption,
): Promise<void> {
  if (options.repository !== undefined && !name) {
    throw new ShenasError('invalid', '--repository is for one plugin. Give its name too.');
  }
  await withStack(async (bus) => {
    const chosen = (await everyInstalled(bus, kind)).filter((one) => !name || one.name === name);
    if (name && chosen.length === 0) {
      const noun = kind ?? 'plugin';
      throw new ShenasError(
        'not-found',
        `No ${noun} named ${name} is installed. See \`shenasctl ${noun} list\`.`,
      );
    }
    const failures: string[] = [];
    const updated: PluginId[] = [];
    for (const id of chosen) {
      try {
        if (await updateOne(bus, id, options)) updated.push(id);
      } catch (error) {
        if (error instanceof Interrupted) throw error;
        failures.push(`The ${describe(id)} was not updated. ${messageOf(error)}`);
      }
    }
    await applyTables(bus, updated).catch((error: unknown) => {
      if (!(error instanceof ShenasError)) throw error;
      failures.push(error.message);
    });
    if (failures.length > 0) throw new ShenasError('invalid', failures.join('\n'));
    if (updated.length === 0) await print(`${name ?? 'Everything'} is up to date.`);
  });
}

export async function remove(kind: PluginKind, name: string): Promise<void> {
  await withStack((bus) => bus.call('plugin-manager.remove', { kind, name }));
  await print(`Removed ${kind} ${name}.`);
}

async function updateOne(bus: Bus, id: PluginId, options: RepositoryOption & YesOption): Promise<boolean> {
  const request = { ...id, repository: locate(options) };
  let outcome = await bus.call('plugin-manager.update', request);
  if (outcome && !outcome.done) {
    await confirmGain(`Version ${outcome.to} of the ${describe(id)}`, outcome.gained, options);
    outcome = await bus.call('plugin-manager.update', { ...request, approve: outcome.gained });
  }
  if (!outcome) return false;
  if (!outcome.done) throw new ShenasError('unavailable', 'Its repository changed meanwhile. Try again.');
  await print(`Updated ${describe(id)} from ${outcome.from} to ${outcome.to}.`);
  for (const permission of outcome.gained) await print(`  new permission: ${permission}`);
  return true;
}

function confirmGain(subject: string, gained: string[], options: YesOption): Promise<void> {
  const consequence = `${subject} asks for new permissions: ${gained.join('; ')}.`;
  return confirm({ consequence, question: 'Allow this?' }, options);
}

async function everyInstalled(bus: Bus, kind: PluginKind | undefined): Promise<PluginId[]> {
  const loading = await bus.call('plugin-manager.list', { kind });
  const stopped = await bus.call('plugin-manager.stopped', { kind });
  return [...loading, ...stopped].map((one) => ({ kind: one.kind, name: one.name }));
}

/** The service has another working folder than the person. */
function locate({ repository }: RepositoryOption): string | undefined {
  return !repository || isUrl(repository) ? repository : resolve(repository);
}

function toJsonRow(plugin: Plugin, status: string): object {
  const { kind, name, version, title, description, permissions, repository } = plugin;
  const { origin, fingerprint, name: signer } = plugin.signer;
  const trust = { origin, signed: origin !== 'dev', signer, fingerprint, permissions, repository };
  return { name, version, title, description, kind, status, problem: null, ...trust };
}

function stoppedToJsonRow({ kind, name, version, problem }: StoppedPlugin): object {
  const trust = {
    origin: null,
    signed: null,
    signer: null,
    fingerprint: null,
    permissions: [],
    repository: null,
  };
  return { name, version, title: '', description: '', kind, status: 'stopped', problem, ...trust };
}
