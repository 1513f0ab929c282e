import { createHash } from 'node:crypto';
import type { Bus } from '../lib/bus.ts';
import type { Plugin, PluginId, PluginKind } from '../lib/contracts/plugin-manager.ts';

export interface PluginCatalog {
  /** Falls back on the last list, so that the dashboard still loads and can show that the plugin manager is down. */
  list(): Promise<Plugin[]>;
  /** The last list, unless plugins have changed since: cheap enough for every open page to poll. */
  recent(): Promise<Plugin[]>;
  markChanged(): void;
  /** The names of the ui plugins that do not load, as far as can be told. */
  stoppedUis(): Promise<string[]>;
}

const browserKinds: PluginKind[] = ['component', 'theme', 'ui'];
/** Bounds the effect of an event that was lost in a restart. */
const recentMs = 30_000;

/** A file that is changed by hand makes no event, so `onUnannounced` tells of a plugin that has stopped or resumed. */
export function createPluginCatalog(bus: Bus, onUnannounced: (id: PluginId) => void): PluginCatalog {
  let last: { plugins: Plugin[]; askedAt: number } | undefined;
  let changedAt = -Infinity;

  async function list(): Promise<Plugin[]> {
    if (last && !(await bus.probe('plugin-manager'))) return last.plugins;
    const askedAt = performance.now();
    const plugins = await bus.call('plugin-manager.list', {});
    if (last && askedAt < last.askedAt) return plugins;
    if (last && last.askedAt > changedAt) {
      for (const id of [...missingFrom(plugins, last.plugins), ...missingFrom(last.plugins, plugins)])
        onUnannounced(id);
    }
    last = { plugins, askedAt };
    return plugins;
  }

  return {
    list,
    recent: async () =>
      last && last.askedAt > Math.max(changedAt, performance.now() - recentMs) ? last.plugins : list(),
    markChanged() {
      changedAt = performance.now();
    },
    async stoppedUis() {
      if (!(await bus.probe('plugin-manager'))) return [];
      return (await bus.call('plugin-manager.stopped', { kind: 'ui' })).map(({ name }) => name);
    },
  };
}

function missingFrom(plugins: Plugin[], expected: Plugin[]): PluginId[] {
  return expected
    .filter(({ kind, name }) => !plugins.some((one) => one.kind === kind && one.name === name))
    .map(({ kind, name }) => ({ kind, name }));
}

export function runsInBrowser({ kind }: Plugin): boolean {
  return browserKinds.includes(kind);
}

export function entryUrl(plugin: Plugin): string | null {
  return runsInBrowser(plugin) && plugin.entry
    ? `/plugins/${plugin.kind}/${plugin.name}/${plugin.entry}`
    : null;
}

/** Changes with any file. The version would not do: a plugin in development keeps its number. */
export function revisionOf(plugin: Plugin | undefined): string {
  if (!plugin) return 'none';
  const files = Object.entries(plugin.files).toSorted(([a], [b]) => (a < b ? -1 : 1));
  return createHash('sha256')
    .update(JSON.stringify([plugin.name, plugin.signer.origin, files]))
    .digest('hex')
    .slice(0, 16);
}

/** One theme and one ui are in use at a time: the one added last. At a tie, `default` gives way. */
export function pluginInUse(plugins: Plugin[], kind: PluginKind): Plugin | undefined {
  const addedMs = ({ addedAt }: Plugin): number => (addedAt ? Date.parse(addedAt) : 0);
  const isDefault = ({ name }: Plugin): number => Number(name === 'default');
  return plugins
    .filter((plugin) => plugin.kind === kind)
    .toSorted((a, b) => addedMs(b) - addedMs(a) || isDefault(a) - isDefault(b))[0];
}

export function isInUse(plugin: Plugin, plugins: Plugin[]): boolean {
  return (
    (plugin.kind !== 'theme' && plugin.kind !== 'ui') ||
    pluginInUse(plugins, plugin.kind)?.name === plugin.name
  );
}
