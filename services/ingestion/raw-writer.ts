import { join } from 'node:path';
import type { Bus } from '../../lib/bus.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import type { TableWrite } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { StagedResource } from './pipes/protocol.ts';
import { zoneToWrite, type PersonalZone } from './time-zone.ts';

export type RawWriter = (
  pipe: Plugin,
  resources: StagedResource[],
  folder: string,
) => Promise<{ added: number; changed: number }>;

/** Stores what a pipe made of one file in a single write, and installs the pipe so that its transforms run. */
export function createRawWriter(
  bus: Pick<Bus, 'call'>,
  { run, zone, note }: { run: string; zone: PersonalZone; note(message: string): void },
): RawWriter {
  const installed = new Set<string>();
  let zoneIsStored = zone.stored;

  return async ({ kind, name }, resources, folder) => {
    const writes = resources.map((resource): TableWrite => ({
      table: `raw.${name.replaceAll('-', '_')}_${resource.name}`,
      shape: resource.shape,
      mode: resource.mode,
      from: { stagedFile: join(folder, `${resource.name}.ndjson`) },
    }));
    if (!zoneIsStored) writes.push(zoneToWrite(zone.name));

    const isNew = !installed.has(name) && (await bus.call('plugin-manager.add', { kind, name })).added;
    const reports = await bus.call('store.write', { run, writes }).catch(async (error: unknown) => {
      // A write that went unanswered may yet have landed, and then needs its pipe.
      const refused = error instanceof ShenasError && error.kind !== 'unavailable';
      if (isNew && refused) await bus.call('plugin-manager.remove', { kind, name });
      throw error;
    });
    installed.add(name);
    zoneIsStored = true;
    if (isNew) note(`Added the built-in pipe ${name}.`);

    const raw = reports.filter(({ table }) => table.startsWith('raw.'));
    return {
      added: raw.reduce((sum, { added }) => sum + added, 0),
      changed: raw.reduce((sum, { changed, deleted }) => sum + changed + deleted, 0),
    };
  };
}
