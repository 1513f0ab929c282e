/**
 * The time by which rounds grow old. It follows the system's clock, but never backwards, and forwards by at most a
 * day for each hour that the learner runs. A jump thus refunds nothing at once, while a laptop that is open for an
 * hour a day keeps up. Lagging is the safe side: a round then counts for longer than a year.
 */
import { join } from 'node:path';
import { z } from 'zod';
import { stateFile } from './state-file.ts';

export interface Clocks {
  nowMs(): number;
  /** Rises steadily, whatever is done to the system's clock. */
  runningMs(): number;
}

export interface BudgetClock {
  /** `entered` are the times in the ledger. `earliest` ages rounds, and `latest` dates a new one. */
  read(entered: number[]): { earliest: number; latest: number };
}

const fastestCatchUp = 24;
const savedEveryMs = 3_600_000;
const stored = z.object({ format: z.literal(1), reachedMs: z.number() });

export function openBudgetClock(folder: string, { nowMs, runningMs }: Clocks): BudgetClock {
  const file = stateFile(join(folder, 'clock.json'), stored, 'the budget itself is in the log, and stays');
  let reached: number | undefined;
  let saved = -Infinity;
  let lastRead = runningMs();

  return {
    read(entered) {
      const now = nowMs();
      const running = runningMs();
      // A device that is new to the ledger knows only that the time of its last round has come.
      const vouched = entered.length > 0 ? Math.min(now, Math.max(...entered)) : now;
      reached ??= file.read()?.reachedMs ?? vouched;
      const credible = Math.min(now, reached + (running - lastRead) * fastestCatchUp);
      // Up to the first round there is nothing to refund.
      const harmless = entered.length > 0 ? Math.min(now, ...entered) : -Infinity;
      reached = Math.max(reached, credible, harmless);
      lastRead = running;
      if (reached - saved >= savedEveryMs) {
        file.write({ format: 1, reachedMs: reached });
        saved = reached;
      }
      return { earliest: Math.min(now, reached), latest: Math.max(now, reached) };
    },
  };
}
