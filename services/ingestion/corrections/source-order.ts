import type { Result } from '../../../lib/contracts/index.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { hasTable, type Tables } from './tables.ts';

type SourceOrder = Result<'ingestion.getSourceOrder'>;

export async function getSourceOrder(tables: Tables): Promise<SourceOrder> {
  async function read(table: string, by: string): Promise<string[]> {
    if (!(await hasTable(tables, table))) return [];
    const rows = await tables.select<{ source: string }>(
      `SELECT source FROM ${table} ORDER BY ${by}, source`,
    );
    return rows.map(({ source }) => source);
  }
  return {
    chosen: await read('config.source_order', 'rank'),
    fitness: await read('metrics.fitness_source_order', 'place'),
    finance: await read('metrics.finance_source_order', 'place'),
  };
}

/** `pipes` are those that may be named before they have rows. */
export async function setSourceOrder(
  tables: Tables,
  sources: string[],
  pipes: string[],
): Promise<SourceOrder> {
  const known = new Set([...pipes, ...Object.values(await getSourceOrder(tables)).flat()]);
  known.delete('manual');
  for (const [index, source] of sources.entries()) {
    if (source === 'manual') refuse('What you enter by hand always comes first. Leave manual out.');
    if (!known.has(source))
      refuse(`There is no source ${source}. Choose from: ${[...known].sort().join(', ')}.`);
    if (sources.indexOf(source) < index) refuse(`${source} is listed twice. List it once.`);
  }
  const rows = sources.map((source, index) => ({ source, rank: index + 1 }));
  await tables.write([{ table: 'config.source_order', mode: 'replace', from: { rows } }]);
  return getSourceOrder(tables);
}

function refuse(message: string): never {
  throw new ShenasError('invalid', message);
}
