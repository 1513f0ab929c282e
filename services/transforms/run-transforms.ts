import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bus } from '../../lib/bus.ts';
import type { Result } from '../../lib/contracts/index.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';

type Outcome = Result<'transforms.run'>;

/** Returns a run over every installed plugin. The store skips what is up to date, and one fault stops no other. */
export function createTransformRunner(bus: Pick<Bus, 'call'>): () => Promise<Outcome> {
  const definedBySchema = new Map<string, string>();

  async function define(schema: Plugin): Promise<void> {
    const views = await Promise.all(
      schema.views.map(async ({ name, sql }) => ({ name, sql: await readSql(schema, sql) })),
    );
    const definition = { tables: schema.tables, views };
    if (definedBySchema.get(schema.name) === JSON.stringify(definition)) return;
    await bus.call('store.define', definition);
    definedBySchema.set(schema.name, JSON.stringify(definition));
  }

  return async () => {
    const outcome: Outcome = { reports: [], failures: [] };
    async function attempt(plugin: Plugin, work: () => Promise<unknown>): Promise<void> {
      try {
        await work();
      } catch (error) {
        if (error instanceof ShenasError && error.kind === 'unavailable') throw error;
        outcome.failures.push({ plugin: plugin.name, kind: plugin.kind, message: messageOf(error) });
      }
    }

    const plugins = await bus.call('plugin-manager.list', {});
    for (const schema of plugins.filter(({ kind }) => kind === 'schema'))
      await attempt(schema, () => define(schema));
    for (const plugin of plugins) {
      for (const transform of plugin.transforms) {
        await attempt(plugin, async () => {
          const sql = await readSql(plugin, transform.sql);
          outcome.reports.push(await bus.call('store.derive', { ...transform, source: plugin.name, sql }));
        });
      }
    }
    return outcome;
  };
}

function readSql(plugin: Plugin, file: string): Promise<string> {
  return readFile(join(plugin.folder, file), 'utf8');
}
