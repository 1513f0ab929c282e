import { createHash } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pluginManifest } from '../../lib/contracts/plugin-manifest.ts';
import { runTransforms } from '../../services/transforms/run-transforms.ts';

/** Gives an in-process device a list of plugins, with real files, and the runner of its transforms. */
export function withPlugins(device) {
  const pluginById = new Map();
  const bus = {
    async call(action, params) {
      if (action === 'plugin-manager.list') return [...pluginById.values()];
      if (action === 'plugin-manager.stopped') return [];
      return device.store.change((projection) => projection[action.replace('store.', '')](params));
    },
  };
  return {
    ...device,
    /** Each `sql` is given as text. */
    install({ kind = 'schema', name, version = '1.0.0', ...fields }) {
      const folder = mkdtempSync(join(device.home.root, 'plugin-'));
      const files = {};
      for (const list of ['views', 'migrations', 'transforms']) {
        fields[list] = fields[list]?.map((item, index) => {
          const file = `${list}-${index}.sql`;
          writeFileSync(join(folder, file), item.sql);
          files[file] = createHash('sha256').update(item.sql).digest('hex');
          return { ...item, sql: file };
        });
      }
      const manifest = pluginManifest.parse({ format: 1, kind, name, title: name, ...fields });
      const plugin = { ...manifest, version, folder, files, signer: { origin: 'repository' }, addedAt: null };
      pluginById.set(`${kind}/${name}`, plugin);
      return plugin;
    },
    remove: (id) => pluginById.delete(id),
    /** The failures, as `kind name: message`. */
    run: async () =>
      (await runTransforms(bus)).failures.map(({ kind, plugin, message }) => `${kind} ${plugin}: ${message}`),
  };
}
