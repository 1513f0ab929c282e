import type { Bus } from '../../lib/bus.ts';
import type { Result } from '../../lib/contracts/index.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import type { WriteReport } from '../../lib/contracts/store.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { readPluginFile } from '../../lib/plugin-files.ts';

type Outcome = Result<'transforms.run'>;
type Caller = Pick<Bus, 'call'>;

/**
 * Defines every installed schema, then runs their migrations, then all transforms. The store skips what is up to
 * date, and one plugin's fault stops no other.
 */
export async function runTransforms(bus: Caller): Promise<Outcome> {
  const outcome: Outcome = { reports: [], failures: [] };
  async function attempt(plugin: Plugin, work: () => Promise<WriteReport[]>): Promise<boolean> {
    try {
      outcome.reports.push(...(await work()));
      return true;
    } catch (error) {
      if (isOutage(error)) throw error;
      outcome.failures.push({ plugin: plugin.name, kind: plugin.kind, message: messageOf(error) });
      return false;
    }
  }

  const plugins = await bus.call('plugin-manager.list', {});
  const schemas = plugins.filter(({ kind }) => kind === 'schema').toSorted(byPrecedence);
  // A schema whose files were changed is still installed, and keeps its tables.
  const stopped = await bus.call('plugin-manager.stopped', { kind: 'schema' });
  const installed = [...schemas, ...stopped].map(({ name }) => name);

  const defined: Plugin[] = [];
  for (const schema of afterRequirements(schemas)) {
    if (await attempt(schema, () => define(bus, schema, installed))) defined.push(schema);
  }
  for (const schema of defined) await attempt(schema, () => migrate(bus, schema));
  for (const plugin of [...plugins.filter(({ kind }) => kind === 'pipe'), ...defined]) {
    for (const transform of plugin.transforms) await attempt(plugin, () => derive(bus, plugin, transform));
  }
  return outcome;
}

async function define(bus: Caller, schema: Plugin, installed: string[]): Promise<WriteReport[]> {
  const repeated = findRepeated(schema.views.map(({ name }) => name));
  if (repeated) refuse(`Two views are named ${repeated}. Rename one.`);
  const views = await Promise.all(
    schema.views.map(async ({ name, sql }) => ({ name, sql: await readSql(schema, sql) })),
  );
  const plugin = { name: schema.name, version: schema.version, installed };
  await bus.call('store.define', { tables: schema.tables, views, plugin });
  return [];
}

/** Stops at the first that fails, since the later ones build on it. */
async function migrate(bus: Caller, schema: Plugin): Promise<WriteReport[]> {
  const repeated = findRepeated(schema.migrations.map(({ name }) => name));
  if (repeated) refuse(`Two migrations are named ${repeated}, and a name runs only once. Rename the later.`);
  const reports: WriteReport[] = [];
  for (const { name, into, sql: file } of schema.migrations) {
    try {
      if (!Object.hasOwn(schema.tables, into))
        refuse(`canonical.${into} is not a table of this schema. Migrate only its own.`);
      const sql = await readSql(schema, file);
      const report = await bus.call('store.migrate', { schema: schema.name, name, into, sql });
      if (report) reports.push(report);
    } catch (error) {
      if (isOutage(error)) throw error;
      refuse(`The migration ${name} (${file}) failed and changed nothing: ${messageOf(error)}`);
    }
  }
  return reports;
}

async function derive(
  bus: Caller,
  plugin: Plugin,
  transform: Plugin['transforms'][number],
): Promise<WriteReport[]> {
  // Each of these would replace rows that are not its own.
  if (plugin.transforms.find(({ into }) => into === transform.into) !== transform)
    refuse(`Two transforms fill canonical.${transform.into}. Join them with UNION ALL.`);
  const source = plugin.kind === 'schema' ? `schema:${plugin.name}` : plugin.name;
  if (source === 'manual') refuse('The source "manual" is what the person types. Rename the pipe.');
  const sql = await readSql(plugin, transform.sql);
  return [await bus.call('store.derive', { ...transform, source, sql })];
}

/** Of two schemas that name one table and have yet to be defined, the first gets it. */
function byPrecedence(left: Plugin, right: Plugin): number {
  const rank = ({ signer, addedAt, name }: Plugin): string =>
    `${signer.origin === 'built-in' ? 0 : 1} ${addedAt ?? ''} ${name}`;
  return rank(left) < rank(right) ? -1 : 1;
}

/** A schema's views may read those of the schemas that it requires. */
function afterRequirements(schemas: Plugin[]): Plugin[] {
  const entered = new Set<Plugin>();
  const visit = (schema: Plugin): Plugin[] => {
    if (entered.has(schema)) return [];
    entered.add(schema);
    const required = schemas.filter(({ kind, name }) =>
      schema.requires.some((id) => id.kind === kind && id.name === name),
    );
    return [...required.flatMap(visit), schema];
  };
  return schemas.flatMap(visit);
}

async function readSql(plugin: Plugin, file: string): Promise<string> {
  return (await readPluginFile(plugin, file)).toString('utf8');
}

function findRepeated(names: string[]): string | undefined {
  return names.find((name, index) => names.indexOf(name) < index);
}

function isOutage(error: unknown): boolean {
  return error instanceof ShenasError && error.kind === 'unavailable';
}

function refuse(message: string): never {
  throw new ShenasError('invalid', message);
}
