/**
 * Decides what defining a schema writes. `config.schemas` says what each device last defined, so that:
 *
 * - a table or view belongs to the installed schema that this device defined it for;
 * - views follow the highest version on any device, and a device that is behind leaves them alone;
 * - views that an older version overwrote, not having seen the newer, are put back;
 * - between equals the last change stands, so two devices never overwrite each other for ever.
 */
import { createHash } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import compareVersions from 'semver/functions/compare.js';
import { z } from 'zod';
import type { SchemaDefinition, TableWrite } from '../../lib/contracts/store.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { rehearseSchema } from './schema-rehearsal.ts';
import { readShape, readShapes } from './shapes.ts';

export const schemasTable = 'config.schemas';

const recordShape: TableShape = {
  key: ['name', 'device'],
  columns: { name: 'text', device: 'text', version: 'text', digest: 'text', parts: 'list' },
};
const schemaRecord = z.object({
  name: z.string(),
  device: z.string(),
  version: z.string(),
  /** Null while it is not in force: another device was ahead, or another schema took over a part. */
  digest: z.string().nullable(),
  /** Its tables and views, as `canonical.<name>` and `metrics.<name>`. */
  parts: z.array(z.string()),
});
type SchemaRecord = z.infer<typeof schemaRecord>;

/** The writes that put the definition in force: none when it is. Throws, before any write, if it is unsound. */
export async function planSchema(
  connection: DuckDBConnection,
  definition: SchemaDefinition,
  device: string,
): Promise<TableWrite[]> {
  const { plugin, tables, views } = definition;
  if (!plugin) return definitionToWrites(definition);
  const record: SchemaRecord = {
    name: plugin.name,
    device,
    version: plugin.version,
    digest: createHash('sha256')
      .update(JSON.stringify([plugin.version, tables, views]))
      .digest('hex'),
    parts: [
      ...Object.keys(tables).map((name) => `canonical.${name}`),
      ...views.map(({ name }) => `metrics.${name}`),
    ],
  };
  const records = await readRecords(connection);
  const own = records.filter((other) => other.device === device);
  const givenUp = takeOver(record, own, plugin.installed);
  const isRecorded = own.some(({ name, digest }) => name === record.name && digest === record.digest);
  const recording = (digest: string | null): TableWrite[] => {
    const rows = [{ ...record, digest }, ...givenUp];
    return isRecorded ? [] : [{ table: schemasTable, shape: recordShape, mode: 'merge', from: { rows } }];
  };

  const isBehind = records.some((other) => other.device !== device && isNewer(other, record));
  if (isBehind) {
    const stored = await readShapes(connection);
    const absent = Object.entries(tables).filter(([name]) => !stored.has(`canonical.${name}`));
    return [...definitionToWrites({ tables: Object.fromEntries(absent), views: [] }), ...recording(null)];
  }
  if (isRecorded && (await viewsStand(connection, views, { record, records }))) return [];
  await rehearseSchema(connection, definition);
  return [...definitionToWrites(definition), ...recording(record.digest)];
}

function definitionToWrites({ tables, views }: SchemaDefinition): TableWrite[] {
  const writes = Object.entries(tables).map(([name, shape]): TableWrite => ({
    table: `canonical.${name}`,
    shape,
    mode: 'merge',
    from: { rows: [] },
  }));
  return views.length ? [...writes, { table: 'config.views', mode: 'merge', from: { rows: views } }] : writes;
}

/** Refuses the parts of an installed schema. Returns the records of removed ones, without the parts taken. */
function takeOver(record: SchemaRecord, own: SchemaRecord[], installed: string[]): SchemaRecord[] {
  return own.flatMap((other) => {
    const shared = other.parts.filter((part) => record.parts.includes(part));
    if (other.name === record.name || shared.length === 0) return [];
    if (installed.includes(other.name)) {
      throw new ShenasError(
        'invalid',
        `The schema ${other.name} already defines ${shared.join(', ')}. ` +
          `Choose other names in ${record.name}, or run \`shenasctl schema remove ${other.name}\`.`,
      );
    }
    return [{ ...other, digest: null, parts: other.parts.filter((part) => !shared.includes(part)) }];
  });
}

/** Whether each view is as given, or as a device left it that is not behind this one. */
async function viewsStand(
  connection: DuckDBConnection,
  views: SchemaDefinition['views'],
  { record, records }: { record: SchemaRecord; records: SchemaRecord[] },
): Promise<boolean> {
  const stored = (await connection.runAndReadAll('FROM config.views')).getRowObjectsJson();
  return views.every(({ name, sql }) => {
    const view = stored.find((row) => row['name'] === name);
    const wasMeant = (other: SchemaRecord): boolean =>
      other.device === view?.['_device'] &&
      other.parts.includes(`metrics.${name}`) &&
      !isNewer(record, other);
    return view?.['sql'] === sql || records.some(wasMeant);
  });
}

function isNewer(left: SchemaRecord, right: SchemaRecord): boolean {
  return left.name === right.name && compareVersions(left.version, right.version) > 0;
}

async function readRecords(connection: DuckDBConnection): Promise<SchemaRecord[]> {
  if (!(await readShape(connection, schemasTable))) return [];
  const result = await connection.runAndReadAll(`FROM ${schemasTable}`);
  return z.array(schemaRecord).parse(result.getRowObjectsJson());
}
