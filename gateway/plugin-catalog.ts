import type { Bus } from '../lib/bus.ts';
import type { Plugin, PluginKind } from '../lib/contracts/plugin-manager.ts';

export type PluginCatalog = () => Promise<Plugin[]>;

const browserKinds: PluginKind[] = ['component', 'theme', 'ui'];

/** Falls back on the last list, so that the dashboard still loads and can show that the plugin manager is down. */
export function createPluginCatalog(bus: Bus): PluginCatalog {
  let lastKnown: Plugin[] | undefined;
  return async () => {
    if (lastKnown && !(await bus.probe('plugin-manager'))) return lastKnown;
    lastKnown = await bus.call('plugin-manager.list', {});
    return lastKnown;
  };
}

export function runsInBrowser({ kind }: Plugin): boolean {
  return browserKinds.includes(kind);
}

export function entryUrl(plugin: Plugin): string | null {
  return runsInBrowser(plugin) && plugin.entry
    ? `/plugins/${plugin.kind}/${plugin.name}/${plugin.entry}`
    : null;
}

/** One theme and one ui are in use at a time. One that the person added wins over the default. */
export function pluginInUse(plugins: Plugin[], kind: 'theme' | 'ui'): Plugin | undefined {
  const ofKind = plugins.filter((plugin) => plugin.kind === kind);
  return ofKind.find(({ name }) => name !== 'default') ?? ofKind[0];
}
