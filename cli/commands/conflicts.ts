import type { Conflict } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { advise, printLines } from '../lines.ts';
import { counted, print, printJson } from '../output.ts';
import { deviceToText } from './mesh-text.ts';

interface DescribedConflict extends Conflict {
  /** The fields whose values differ. Against a deletion, all that have a value. */
  fields: string[];
  versions: (Conflict['versions'][number] & { deviceName: string | null })[];
}

export async function list({ json, limit }: JsonOption & { limit: number }): Promise<void> {
  const { total, conflicts, devices } = await withStack(async (bus) => {
    const page = await bus.call('store.conflicts', { limit });
    return { ...page, devices: page.total === 0 ? [] : await bus.call('mesh.devices', {}) };
  });
  const nameById = new Map(devices.map(({ id, name }) => [id, name]));
  const described = conflicts.map((conflict) => describeConflict(conflict, nameById));

  if (json) await printJson(described);
  else if (total === 0) await print('No conflicts.');
  else {
    await printLines(described.flatMap(conflictToLines));
    await print(`${counted(total, 'conflict')}. Choose with \`shenasctl conflicts resolve ID --keep N\`.`);
  }
  if (total > conflicts.length) advise(`These are the newest ${conflicts.length} of ${total}; see --limit.`);
}

export function describeConflict(conflict: Conflict, nameById: Map<string, string>): DescribedConflict {
  const rows = conflict.versions.map(({ row }) => row);
  const names = new Set(rows.flatMap((row) => Object.keys(row ?? {})));
  // Each version already names its device.
  names.delete('source_device');
  const differs = (name: string): boolean => new Set(rows.map((row) => valueToText(row?.[name]))).size > 1;
  return {
    ...conflict,
    fields: [...names].filter((name) => !Object.hasOwn(conflict.key, name) && differs(name)),
    versions: conflict.versions.map((version) => ({
      ...version,
      deviceName: nameById.get(version.device) ?? null,
    })),
  };
}

export function conflictToLines({ id, table, key, fields, versions }: DescribedConflict): string[] {
  const keyText = Object.entries(key).map(([name, value]) => `${name} = ${valueToText(value)}`);
  return [
    `Conflict ${id} in ${table}, ${keyText.join(', ')}`,
    ...versions.flatMap(({ device, deviceName, writtenAt, row }, index) => [
      `  ${index + 1}. ${deviceToText({ id: device, name: deviceName ?? 'unknown device' })}, ${writtenAt}${index === 0 ? ', in use' : ''}`,
      ...(row ? fields.map((name) => `     ${name}: ${valueToText(row[name])}`) : ['     (deleted)']),
    ]),
    '',
  ];
}

/** As JSON, so that a trailing space, or the text "null", can be told from its rival. */
function valueToText(value: unknown): string {
  return JSON.stringify(value ?? null);
}

export async function resolve(
  id: string | undefined,
  { keep, all, json }: JsonOption & { keep?: number; all?: boolean },
): Promise<void> {
  // An empty id, as from an unset shell variable, must never come to mean "all".
  if (all ? id !== undefined : !id || keep === undefined) {
    throw new ShenasError(
      'invalid',
      'Give either an id and --keep N, or --all alone. `shenasctl conflicts` lists the ids and the versions.',
    );
  }
  const result = await withStack((bus) => bus.call('store.resolve', { id, keep }));
  await (json ? printJson(result) : print(`Resolved ${counted(result.resolved, 'conflict')}.`));
}
