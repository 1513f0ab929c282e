import type { PluginId } from '../../lib/contracts/plugin-manager.ts';
import { isDiskFull, messageOf } from '../../lib/errors.ts';
import { describe, is } from '../../lib/packages/package-json.ts';
import { addNewDefaults } from './defaults.ts';
import { planAdd, type Situation } from './plan.ts';
import { isUnsignedFolder } from './plugin-folder.ts';
import type { Shelf, Shelved } from './shelf.ts';

interface FollowParts {
  shelf: Shelf;
  situation(): Situation;
  stateFolder: string;
  onFault(subject: string, fault: string): void;
}

/**
 * At a start, replaces the built-in plugins of an earlier build, and the unsigned ones of releases before
 * signatures, by this build's. Then adds the defaults that are new. A plugin that fails holds up no other.
 */
export async function followBuild({ shelf, situation, stateFolder, onFault }: FollowParts): Promise<void> {
  const current = situation();
  const { builtIns } = current;

  async function add(id: PluginId, unwanted: (other: PluginId) => boolean = () => false): Promise<boolean> {
    try {
      const { installations } = await planAdd(current, { kind: id.kind, name: id.name });
      if (installations.some((one) => unwanted(one.package.contents))) return false;
      // Kept up by hand, since a scan after each plugin would read every one before it again.
      for (const { package: opened, receipt } of installations) {
        const { kind, name } = opened.contents;
        const others = current.shelved.filter((one) => !is(opened.contents)(one));
        current.shelved = [
          ...others,
          { kind, name, receipt, contents: opened.contents, fault: null, folder: '' },
        ];
      }
      shelf.install(installations);
      return true;
    } catch (error) {
      if (isDiskFull(error)) throw error;
      current.shelved = shelf.scan();
      onFault(describe(id), messageOf(error));
      return false;
    }
  }

  const isOutdated = ({ receipt, folder }: Shelved): boolean =>
    receipt
      ? receipt.origin === 'built-in' && receipt.fingerprint !== builtIns.fingerprint
      : isUnsignedFolder(folder);
  for (const one of current.shelved.filter((id) => builtIns.offers(id) && isOutdated(id))) await add(one);

  const isInstalled = (id: PluginId): boolean => current.shelved.some(is(id));
  await addNewDefaults({
    stateFolder,
    offered: builtIns.releases,
    isInstalled,
    add: async (id, unwanted) => isInstalled(id) || add(id, unwanted),
    onFault,
  });
}
