import * as fs from 'node:fs';
import { copyFile, rename } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Params } from '../../lib/contracts/index.ts';
import { hasCode, messageOf, ShenasError } from '../../lib/errors.ts';
import { homeAt } from '../../lib/home.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { interruption, unlessInterrupted } from '../interrupt.ts';
import { counted, print, printJson, withProgress } from '../output.ts';

type Options = JsonOption & Pick<Params<'store.export'>, 'format'>;

export async function exportTo(given: string, { format, json }: Options): Promise<void> {
  const target = resolve(given);
  const { tables, failures } = await withStack(async (bus) => {
    const isNew = claimFolder(target);
    const folder = fs.mkdtempSync(join(homeAt().staging, 'export-'));
    try {
      return await withProgress('Exporting', async () => {
        const report = await unlessInterrupted(bus.call('store.export', { folder, format }));
        await moveAll(
          report.tables.map(({ file }) => file),
          folder,
          target,
        );
        return report;
      });
    } catch (error) {
      if (isNew && fs.readdirSync(target).length === 0) fs.rmdirSync(target);
      throw error;
    } finally {
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  });
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);
  if (json) await printJson(tables.map((table) => ({ ...table, file: join(target, table.file) })));
  else await print(`Wrote ${counted(tables.length, 'table')} with ${counted(rows, 'row')} to ${target}.`);
  if (failures.length === 0) return;
  const lines = failures.map(({ table, message }) => `${table} was left out: ${message}`);
  const cure = 'The rows behind a view are in the canonical files. Update the schema plugin that defines it.';
  throw new ShenasError('invalid', [...lines, cure].join('\n'));
}

/** Whether it had to be made. */
function claimFolder(folder: string): boolean {
  try {
    const isNew = fs.mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined;
    fs.accessSync(folder, fs.constants.W_OK);
    if (fs.readdirSync(folder).every((name) => name === '.DS_Store')) return isNew;
  } catch (error) {
    throw cannotWrite(folder, error);
  }
  throw new ShenasError('invalid', `${folder} is not empty. Name a new or an empty folder.`);
}

/** All or none. */
async function moveAll(files: string[], from: string, to: string): Promise<void> {
  const interrupted = interruption();
  try {
    for (const file of files) {
      interrupted.throwIfAborted();
      const [source, target] = [join(from, file), join(to, file)];
      fs.chmodSync(source, 0o600);
      await rename(source, target).catch(async (error: unknown) => {
        if (!hasCode(error, 'EXDEV')) throw error;
        await copyFile(source, target);
      });
    }
  } catch (error) {
    for (const file of files) fs.rmSync(join(to, file), { force: true });
    throw interrupted.aborted ? error : cannotWrite(to, error);
  }
}

function cannotWrite(folder: string, cause: unknown): ShenasError {
  const cure = 'Name a folder that you can write to, on a disk with room.';
  return new ShenasError('invalid', `Cannot export to ${folder} (${messageOf(cause)}). ${cure}`, { cause });
}
