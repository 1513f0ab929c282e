import type { Result } from '../../lib/contracts/index.ts';
import type { SentUpdate } from '../../lib/contracts/learner.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { ModelFolder } from './model-folder.ts';

export function listSent(folders: ModelFolder[]): Result<'learner.sent'> {
  return folders
    .flatMap((folder) => {
      const { sent, rounds } = folder.readHistory();
      return sent.map((one) => ({
        ...one,
        result: rounds.find(({ sent }) => sent === one.id)?.result ?? null,
      }));
    })
    .sort((a, b) => b.at.localeCompare(a.at));
}

export function findSent(folders: ModelFolder[], start: string): SentUpdate {
  const [found, another] = folders.flatMap((folder) =>
    folder.readHistory().sent.flatMap(({ id }) => (id.startsWith(start) ? [{ folder, id }] : [])),
  );
  if (another) throw new ShenasError('invalid', `Several updates start with ${start}. Give more of the id.`);
  const update = found?.folder.readSent(found.id);
  if (update) return update;
  throw new ShenasError('not-found', `No update ${start} is kept here. \`shenasctl learn sent\` lists them.`);
}
