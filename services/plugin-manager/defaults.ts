import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { PluginId } from '../../lib/contracts/plugin-manager.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { messageOf } from '../../lib/errors.ts';

/** Pipes come when a file needs one, and any other theme or ui would replace the default. A model sends nothing until joined. */
function isDefault({ kind, name }: PluginId): boolean {
  return kind === 'theme' || kind === 'ui' ? name === 'default' : kind !== 'pipe';
}

const record = z.object({
  format: z.literal(1),
  added: z.array(z.object({ kind: z.string(), name: z.string() })),
});

interface DefaultsParts {
  stateFolder: string;
  offered: PluginId[];
  isInstalled(id: PluginId): boolean;
  /** False if it failed, or would have brought along a plugin that is `unwanted`. */
  add(id: PluginId, unwanted: (other: PluginId) => boolean): Promise<boolean>;
  onFault(path: string, fault: string): void;
}

/** Installs each default plugin once in a home's life: an upgrade brings the new ones, and a removal lasts. */
export async function addNewDefaults(parts: DefaultsParts): Promise<void> {
  const { stateFolder, offered, isInstalled, add, onFault } = parts;
  const file = join(stateFolder, 'default-plugins.json');
  let added: z.infer<typeof record>['added'] = [];
  try {
    if (existsSync(file)) ({ added } = record.parse(JSON.parse(readFileSync(file, 'utf8'))));
  } catch (error) {
    // Without the record, what is new cannot be told from what was removed.
    return onFault(file, `${messageOf(error)}. Delete this file to get every default plugin.`);
  }
  const wasAdded = ({ kind, name }: PluginId): boolean =>
    added.some((one) => one.kind === kind && one.name === name);
  const wasRemoved = (id: PluginId): boolean => wasAdded(id) && !isInstalled(id);

  const fresh: PluginId[] = [];
  for (const { kind, name } of offered.filter((id) => isDefault(id) && !wasAdded(id))) {
    if (await add({ kind, name }, wasRemoved)) fresh.push({ kind, name });
  }
  if (fresh.length > 0) writeFileDurably(file, JSON.stringify({ format: 1, added: [...added, ...fresh] }));
}
