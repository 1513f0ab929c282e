import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { writeFileDurably } from '../../../lib/durable-file.ts';
import { ShenasError } from '../../../lib/errors.ts';

type Pipe = Pick<Plugin, 'name' | 'signer' | 'transforms'>;

const ownersFile = z.object({ format: z.literal(1), pipeByTable: z.record(z.string(), z.string()) });

const prefixOf = ({ name }: Pipe): string => `${name.replaceAll('-', '_')}_`;

export const rawTableOf = (pipe: Pipe, resource: string): string => prefixOf(pipe) + resource;

/**
 * The raw table of a pipe's resource, unless it is another pipe's: `apple` and `health_records` spell the same as
 * `apple-health` and `records`. A table belongs to the pipe that first wrote it here, even once that is removed;
 * else to the built-in pipe that reads it; else to the known pipe with the longest name that fits.
 */
export function claimTable(
  stateFolder: string,
  pipe: Pipe,
  resource: string,
  known: Pipe[],
  { remember = true } = {},
): string {
  const table = rawTableOf(pipe, resource);
  const path = join(stateFolder, 'raw-owners.json');
  const pipeByTable = readOwners(path);
  const fitting = [pipe, ...known]
    .filter((each) => table.startsWith(prefixOf(each)))
    .toSorted((a, b) => b.name.length - a.name.length);
  const builtIn = fitting.find(
    ({ signer, transforms }) =>
      signer.origin === 'built-in' && transforms.some(({ reads }) => reads.includes(table)),
  );
  const owner = pipeByTable[table] ?? (builtIn ?? fitting[0] ?? pipe).name;
  if (owner !== pipe.name) {
    const problem = `The pipe ${pipe.name} would write raw.${table}, which belongs to the pipe ${owner}`;
    throw new ShenasError('invalid', `${problem}. Its author must rename the resource ${resource}.`);
  }
  if (remember && !pipeByTable[table]) {
    writeFileDurably(path, JSON.stringify({ format: 1, pipeByTable: { ...pipeByTable, [table]: owner } }));
  }
  return table;
}

function readOwners(path: string): Record<string, string> {
  if (!existsSync(path)) return {};
  const text = readFileSync(path, 'utf8');
  try {
    return ownersFile.parse(JSON.parse(text)).pipeByTable;
  } catch {
    throw new ShenasError('corrupt', `${path} is damaged, or from a newer shenas. Delete it and try again.`);
  }
}
