/**
 * The folder of installed plugins. A change of several is all or nothing: the new folders are written under
 * `.change/new`, renaming that to `.change/ready` commits them, and they are then moved into place. After a
 * crash, what is ready is moved and the rest is dropped.
 */
import { existsSync, lstatSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pluginId, pluginKind, type PluginId } from '../../lib/contracts/plugin-manager.ts';
import { syncFolder } from '../../lib/durable-file.ts';
import { inspect, namesIn, writePluginFolder, type Inspection, type Installation } from './plugin-folder.ts';

export type Shelved = PluginId & Inspection & { folder: string };

export interface Shelf {
  /** Every folder, as it is now. */
  scan(): Shelved[];
  install(installations: Installation[]): void;
  remove(id: PluginId): void;
}

/** A file written twice within one tick of the file system's clock keeps its times. The coarsest tick is 2 s. */
const settledMs = 2_000;

export function openShelf(root: string, now: () => number = Date.now): Shelf {
  const change = join(root, '.change');
  const ready = join(change, 'ready');
  const folderOf = ({ kind, name }: PluginId, base = root): string => join(base, kind, name);
  const inspectionByFolder = new Map<string, { stamp: string; inspection: Inspection }>();

  function look(id: PluginId): Shelved {
    const folder = folderOf(id);
    const stamp = settledStamp(folder, now());
    const known = inspectionByFolder.get(folder);
    const inspection = known?.stamp === stamp ? known.inspection : inspect(folder, id);
    // A fault may be a passing one, such as too many open files.
    if (stamp && !inspection.fault) inspectionByFolder.set(folder, { stamp, inspection });
    return { ...id, ...inspection, folder };
  }

  function takeOut(id: PluginId): void {
    const old = folderOf(id, join(change, 'old'));
    mkdirSync(dirname(old), { recursive: true });
    rmSync(old, { recursive: true, force: true });
    if (lstatSync(folderOf(id), { throwIfNoEntry: false })) renameSync(folderOf(id), old);
    inspectionByFolder.delete(folderOf(id));
  }

  function finishChange(): void {
    for (const id of idsIn(ready)) {
      takeOut(id);
      mkdirSync(join(root, id.kind), { recursive: true });
      renameSync(folderOf(id, ready), folderOf(id));
      syncFolder(join(root, id.kind));
    }
    rmSync(change, { recursive: true, force: true });
  }

  finishChange();
  return {
    scan: () => idsIn(root).map(look),
    install(installations) {
      if (installations.length === 0) return;
      finishChange();
      const draft = join(change, 'new');
      try {
        for (const one of installations) writePluginFolder(folderOf(one.package.contents, draft), one);
        for (const kind of namesIn(draft)) syncFolder(join(draft, kind));
        syncFolder(draft);
        renameSync(draft, ready);
        for (const folder of [change, root]) syncFolder(folder);
      } finally {
        finishChange();
      }
    },
    remove(id) {
      finishChange();
      takeOut(id);
      if (existsSync(join(root, id.kind))) syncFolder(join(root, id.kind));
      finishChange();
    },
  };
}

function idsIn(root: string): PluginId[] {
  return pluginKind.options
    .flatMap((kind) => namesIn(join(root, kind)).map((name) => ({ kind, name })))
    .filter((id) => pluginId.safeParse(id).success);
}

/** Changes with any write, since no program can set a file's change time. Null while that cannot be relied on. */
function settledStamp(folder: string, nowMs: number): string | null {
  const parts: string[] = [];
  for (const name of namesIn(folder)) {
    try {
      const { ino, size, ctimeMs, ctimeNs } = lstatSync(join(folder, name), { bigint: true });
      if (nowMs - Number(ctimeMs) < settledMs) return null;
      parts.push(`${name}/${ino}/${size}/${ctimeNs}`);
    } catch {
      return null;
    }
  }
  return parts.join('/');
}
