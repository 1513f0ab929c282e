import { join } from 'node:path';
import type { Plugin, PluginKind } from '../../lib/contracts/plugin-manager.ts';
import { runService } from '../../lib/service.ts';
import { openPlugins } from './plugins.ts';

function ofKind(plugins: Plugin[], kind: PluginKind | undefined): Plugin[] {
  return plugins.filter((plugin) => !kind || plugin.kind === kind);
}

await runService('plugin-manager', async ({ home, bus, log }) => {
  const plugins = openPlugins({
    home,
    repository: join(import.meta.dirname, '..', '..', 'dist', 'plugins'),
    onFault: (folder, fault) => log.warn({ folder, fault }, 'plugin left out'),
  });
  return {
    actions: {
      'plugin-manager.list': ({ kind }) => ofKind(plugins.installed(), kind),
      'plugin-manager.available': ({ kind }) => ofKind(plugins.available(), kind),
      'plugin-manager.add': async (id) => {
        const outcome = plugins.add(id);
        if (outcome.added) await bus.emit('plugin-manager.changed', id);
        return outcome;
      },
      'plugin-manager.remove': async (id) => {
        plugins.remove(id);
        await bus.emit('plugin-manager.changed', id);
        return {};
      },
    },
  };
});
