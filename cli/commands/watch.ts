import { resolve } from 'node:path';
import type { WatchedFolder } from '../../lib/contracts/syncing.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { counted, print, printJson } from '../output.ts';
import { folderToLines } from './syncing-text.ts';

export async function add(folder: string, options: WatchedFolder['options']): Promise<void> {
  const params = { path: folderToPath(folder), options };
  const { path, waiting, advice } = await withStack((bus) => bus.call('ingestion.watchFolder', params));
  const now = waiting > 0 ? ` It holds ${counted(waiting, 'file')} to import.` : '';
  await print(`Watching ${path}.${now} \`shenasctl watch list\` shows how it goes.`);
  if (advice) await print(advice);
}

export async function list({ json }: JsonOption): Promise<void> {
  const folders = await withStack((bus) => bus.call('ingestion.listWatched', {}));
  if (json) return printJson(folders);
  if (folders.length === 0) await print('No folder is watched. Run `shenasctl watch add FOLDER`.');
  for (const line of folders.flatMap(folderToLines)) await print(line);
}

export async function remove(folder: string): Promise<void> {
  const path = folderToPath(folder);
  await withStack((bus) => bus.call('ingestion.unwatchFolder', { path }));
  await print(`Stopped watching ${path}. Its files and the data stay.`);
}

function folderToPath(folder: string): string {
  // An unset shell variable would otherwise name the working folder.
  if (folder === '') throw new ShenasError('invalid', 'The path is empty. Name a folder.');
  return resolve(folder);
}
