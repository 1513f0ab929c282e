/** The round in hand, with its secrets. It is on disk before any message that depends on it leaves. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { readJson } from '../../../lib/coordinator-client/answers.ts';
import { syncFolder, writeFileDurably } from '../../../lib/durable-file.ts';
import { memberState } from '../../../lib/federation/member.ts';
import { sharedModel } from '../../../lib/federation/task.ts';
import { folderIdentity } from '../../../lib/home.ts';

const parts = z.object({
  weightedDelta: z.array(z.number()),
  weight: z.number(),
  weightedDepartures: z.array(z.number()),
});

const roundInHand = z.object({
  joinedAt: z.number(),
  shared: sharedModel,
  member: memberState,
  /** What lies under the masks. `isAccepted` once the learner has agreed that it may leave. */
  input: z.object({ examples: z.number(), clipped: parts, noisy: parts, isAccepted: z.boolean() }).optional(),
});
export type RoundInHand = z.infer<typeof roundInHand>;

const stored = z.object({ format: z.literal(1), folder: z.string(), round: roundInHand });
const name = 'round.json';

export interface RoundFile {
  read(): RoundInHand | null;
  write(round: RoundInHand): void;
  remove(): void;
}

export function openRoundFile(folder: string, taskId: string): RoundFile {
  const path = join(folder, name);

  /** With any draft that a crash left. */
  function remove(): void {
    if (!existsSync(folder)) return;
    for (const file of readdirSync(folder)) if (file.startsWith(name)) rmSync(join(folder, file));
    syncFolder(folder);
  }

  return {
    remove,
    read() {
      if (!existsSync(path)) return null;
      const found = readJson(stored, readFileSync(path));
      // A copy of the folder must not use the masks that the original uses. Dropping out is always safe.
      if (found?.folder === folderIdentity(folder) && found.round.member.terms.taskId === taskId)
        return found.round;
      remove();
      return null;
    },
    write(round) {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeFileDurably(path, JSON.stringify({ format: 1, folder: folderIdentity(folder), round }));
    },
  };
}
