import { readFile } from 'node:fs/promises';
import type { PluginId, PluginKind } from '../../lib/contracts/plugin-manager.ts';
import { assertStaged } from '../../lib/home.ts';
import { builtInRoot } from '../../lib/packages/built-in.ts';
import { runService } from '../../lib/service.ts';
import { openPlugins } from './plugins.ts';

function ofKind<One extends PluginId>(plugins: One[], kind: PluginKind | undefined): One[] {
  return plugins.filter((plugin) => !kind || plugin.kind === kind);
}

await runService('plugin-manager', async ({ home, bus, log }) => {
  const plugins = await openPlugins({
    home,
    builtInRoot,
    onFault: (subject, fault) => log.warn({ subject, fault }, 'left out'),
    onChange: (id) => bus.emit('plugin-manager.changed', id),
  });
  for (const stopped of plugins.stopped()) log.warn({ stopped }, 'plugin stopped');
  return {
    actions: {
      'plugin-manager.list': ({ kind }) => ofKind(plugins.installed(), kind),
      'plugin-manager.stopped': ({ kind }) => ofKind(plugins.stopped(), kind),
      'plugin-manager.available': ({ kind }) => plugins.available(kind),
      'plugin-manager.search': plugins.search,
      'plugin-manager.gained': plugins.gained,
      'plugin-manager.add': plugins.add,
      'plugin-manager.update': plugins.update,
      'plugin-manager.remove': async (id) => {
        await plugins.remove(id);
        return {};
      },
      'plugin-manager.develop': async ({ stagedFile }) => {
        assertStaged(home, stagedFile);
        return plugins.develop(await readFile(stagedFile));
      },
      'plugin-manager.keys': plugins.keys,
      'plugin-manager.trust': ({ key, name }) => plugins.trust(key, name),
      'plugin-manager.distrust': ({ fingerprint }) => plugins.distrust(fingerprint),
    },
  };
});
