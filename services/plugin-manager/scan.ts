import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseOrExplain } from '../../lib/bus.ts';
import { plugin, pluginKind, type Plugin } from '../../lib/contracts/plugin-manager.ts';
import { messageOf } from '../../lib/errors.ts';

/** Finds the packages at `<root>/<kind>/<name>`. One that cannot be read is reported and hides no other. */
export function scanPlugins(root: string, onFault: (folder: string, fault: string) => void): Plugin[] {
  const found: Plugin[] = [];
  for (const kind of pluginKind.options.filter((name) => existsSync(join(root, name)))) {
    for (const name of readdirSync(join(root, kind)).sort()) {
      const folder = join(root, kind, name);
      try {
        const {
          shenas,
          version,
          description = '',
        } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
        const read = parseOrExplain(plugin, { ...shenas, version, description, folder });
        if (read.kind === kind && read.name === name) found.push(read);
        else onFault(folder, `its package.json says that it is the ${read.kind} ${read.name}`);
      } catch (error) {
        onFault(folder, messageOf(error));
      }
    }
  }
  return found;
}
