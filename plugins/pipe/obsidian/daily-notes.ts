import { InputError, type Folder, type PipeContext } from '@shenas/sdk';
import { patternToReader, readNote, type DailyNote, type NameReader } from '@shenas/sdk/notes';
import type { Layout } from './layout.ts';

const changeLayout = 'Check the vault, or give `format` and `folder` with `shenasctl pipe settings obsidian`';
const markdown = /\.md$/i;

/** What is not yielded counts as deleted, so a daily note that cannot be read stops the sync. */
export async function* readDailyNotes(
  vault: Folder,
  { folder, format }: Layout,
  { skip }: Pick<PipeContext, 'skip'>,
): AsyncGenerator<DailyNote> {
  const pathToDate = createPathReader(format);
  let count = 0;
  for await (const path of pathsBelow(vault, folder)) {
    const offloaded = path.replace(/(?<=^|\/)\.([^/]+\.md)\.icloud$/, '$1');
    if (!markdown.test(offloaded)) continue;
    const date = pathToDate(offloaded.replace(markdown, ''));
    if (!date) {
      // At the top of a vault, other notes are no surprise.
      if (folder) skip(`a note whose name does not follow ${format}`);
      continue;
    }
    if (offloaded !== path)
      throw new InputError(
        `${offloaded} is in iCloud and not on this disk`,
        'Download the vault, and sync again',
      );
    const bytes = await vault.read(path);
    if (!bytes)
      throw new InputError(`${path} is gone, or is a broken link`, 'Sync again, or remove the link');
    const note = readNote(bytes);
    if (!note) throw new InputError(`${path} is not text`, 'Restore or remove it, and sync again');
    count++;
    // macOS spells accents apart, and the path is the row's key on every device.
    yield { ...note, path: path.normalize(), date };
  }
  if (count === 0)
    throw new InputError(
      `${folder ? `The folder ${folder} of the` : 'The'} vault has no note named like ${format}.md`,
      changeLayout,
    );
}

/** A note that was moved to another subfolder is still known by its name, if that holds the whole date. */
function createPathReader(format: string): NameReader {
  const steps = format.split('/');
  const [whole, own] = [format, steps.at(-1) ?? ''].map(patternToReader);
  if (!whole)
    throw new InputError(`The date format ${format} does not give a year, a month and a day`, changeLayout);
  return (path) => {
    const parts = path.split('/');
    return whole(parts.slice(-steps.length).join('/')) ?? own?.(parts.at(-1) ?? '') ?? null;
  };
}

async function* pathsBelow(vault: Folder, folder: string): AsyncGenerator<string> {
  for (const { name, kind } of (await vault.list(folder)) ?? []) {
    const path = folder ? `${folder}/${name}` : name;
    if (name.startsWith('.') && !name.endsWith('.icloud')) continue;
    if (kind === 'folder') yield* pathsBelow(vault, path);
    else yield path;
  }
}
