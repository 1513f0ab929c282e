import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Plugin, PluginKind } from '../../lib/contracts/plugin-manager.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { messageOf } from '../../lib/errors.ts';

/** Pipes are not among them: they come when a file needs one. */
const defaultKinds: PluginKind[] = ['schema', 'component', 'theme', 'ui'];

const record = z.object({
  format: z.literal(1),
  added: z.array(z.object({ kind: z.string(), name: z.string() })),
});

interface DefaultsParts {
  stateFolder: string;
  offered: Plugin[];
  isInstalled(plugin: Pick<Plugin, 'kind' | 'name'>): boolean;
  add(plugin: Plugin): void;
  onFault(path: string, fault: string): void;
}

/** Installs each default plugin once in a home's life: an upgrade brings the new ones, and a removal lasts. */
export function addNewDefaults({ stateFolder, offered, isInstalled, add, onFault }: DefaultsParts): void {
  const file = join(stateFolder, 'default-plugins.json');
  let added: z.infer<typeof record>['added'] = [];
  try {
    if (existsSync(file)) ({ added } = record.parse(JSON.parse(readFileSync(file, 'utf8'))));
  } catch (error) {
    // Without the record, what is new cannot be told from what was removed.
    return onFault(file, `${messageOf(error)}. Delete this file to get every default plugin.`);
  }
  const wasAdded = ({ kind, name }: Pick<Plugin, 'kind' | 'name'>): boolean =>
    added.some((one) => one.kind === kind && one.name === name);
  const needsRemoved = ({ requires }: Plugin): boolean =>
    requires.some((required) => wasAdded(required) && !isInstalled(required));

  const fresh = offered.filter(
    (plugin) => defaultKinds.includes(plugin.kind) && !wasAdded(plugin) && !needsRemoved(plugin),
  );
  if (fresh.length === 0) return;
  for (const plugin of fresh) add(plugin);
  const all = [...added, ...fresh.map(({ kind, name }) => ({ kind, name }))];
  writeFileDurably(file, JSON.stringify({ format: 1, added: all }));
}
