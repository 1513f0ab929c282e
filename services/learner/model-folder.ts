/**
 * What this device keeps of one model, in `state/learner/models/<name>/`: `shared.json`, the coordinator's latest
 * weights; `history.json`, the latest rounds and updates; `sent/<id>.json`, each of those updates in full; and
 * `round/`, the secrets of the round in hand.
 */
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { pastRound, sentSummary, sentUpdate } from '../../lib/contracts/learner.ts';
import type { PastRound, SentUpdate } from '../../lib/contracts/learner.ts';
import { ShenasError } from '../../lib/errors.ts';
import { stateFile } from './state-file.ts';

const fetched = z.object({
  format: z.literal(1),
  /** Of the plugin that they fit. */
  digest: z.string(),
  /** Stands for the coordinator and the task that they came from. */
  origin: z.string(),
  fetchedAt: z.iso.datetime(),
  shared: z.object({ version: z.int(), weights: z.array(z.number()), histogram: z.array(z.number()) }),
});
export type Fetched = z.infer<typeof fetched>;

/** Newest first. */
const history = z.object({ format: z.literal(1), rounds: z.array(pastRound), sent: z.array(sentSummary) });
type History = z.infer<typeof history>;

const keptRounds = 50;
const keptUpdates = 30;
/** Under the largest message of the bus. */
const largestShownBytes = 900_000;

export type ModelFolder = ReturnType<typeof openModelFolder>;

export interface ModelFolders {
  /** The models of which something is kept, installed or not. */
  names(): string[];
  of(model: string): ModelFolder;
}

export function openModelFolders(parent: string): ModelFolders {
  return {
    names: () => (existsSync(parent) ? readdirSync(parent).filter((name) => !name.includes('.')) : []),
    of: (model) => openModelFolder(join(parent, model)),
  };
}

function openModelFolder(folder: string) {
  const roundFolder = join(folder, 'round');
  const weightsPath = join(folder, 'shared.json');
  const weightsFile = stateFile(weightsPath, fetched, 'the weights are fetched again');
  const historyFile = stateFile(join(folder, 'history.json'), history, 'the budget is in the log, and stays');
  const sentFolder = join(folder, 'sent');
  const sentPath = (id: string): string => join(sentFolder, `${id}.json`);
  const sentFile = (id: string) => stateFile(sentPath(id), sentUpdate, 'it is only a record');
  const readHistory = (): History => historyFile.read() ?? { format: 1, rounds: [], sent: [] };

  return {
    roundFolder,
    dropRound: () => rmSync(roundFolder, { recursive: true, force: true }),
    readWeights: weightsFile.read,
    writeWeights: weightsFile.write,
    dropWeights: () => rmSync(weightsPath, { force: true }),
    readHistory,

    recordRound(round: PastRound): void {
      const past = readHistory();
      const [last] = past.rounds;
      if (last && JSON.stringify({ ...last, at: round.at }) === JSON.stringify(pastRound.parse(round)))
        return;
      historyFile.write({ ...past, rounds: [round, ...past.rounds].slice(0, keptRounds) });
    },

    recordSent(update: SentUpdate): void {
      const past = readHistory();
      if (past.sent.some(({ id }) => id === update.id)) return;
      const sent = [sentSummary.parse(update), ...past.sent].slice(0, keptUpdates);
      sentFile(update.id).write(update);
      historyFile.write({ ...past, sent });
      for (const name of readdirSync(sentFolder)) {
        if (!sent.some(({ id }) => name === `${id}.json`)) rmSync(join(sentFolder, name));
      }
    },

    readSent(id: string): SentUpdate | null {
      if ((statSync(sentPath(id), { throwIfNoEntry: false })?.size ?? 0) > largestShownBytes) {
        throw new ShenasError('limit', `That update is too large to show. Read it in ${sentPath(id)}.`);
      }
      return sentFile(id).read();
    },
  };
}
