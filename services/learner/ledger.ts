/**
 * The privacy budget. `config.learning_rounds` has a row for each round that any of the person's devices sent an
 * update to. Its key is the update's hash, so that no coordinator can overwrite a row by using a round's number again.
 */
import { z } from 'zod';
import type { Budget, LedgerRow } from '../../lib/contracts/learner.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { defaultDelta, epsilonOf } from '../../lib/federation/accountant.ts';
import { createSerial } from '../../lib/serial.ts';
import type { BudgetClock } from './budget-clock.ts';
import { selectConfig, type Tables } from './tables.ts';

export interface Ledger {
  /** Newest first. */
  rows(): Promise<LedgerRow[]>;
  budget(): Promise<Budget>;
  setLimit(epsilon: number): Promise<void>;
  /** How many more rounds with this noise fit, up to `mostRoundsCounted`. */
  roundsLeft(noiseMultiplier: number): Promise<number>;
  /** Resolves once the row is on disk. Refuses a round that does not fit. */
  charge(round: Omit<LedgerRow, 'at'>): Promise<void>;
}

const defaultLimit = 8;
const limitSetting = 'learning_epsilon';
const yearMs = 365 * 86_400_000;
const mostRoundsCounted = 1024;

const shape: TableShape = {
  key: ['id'],
  columns: {
    id: 'text',
    model: 'text',
    round: 'integer',
    device: 'text',
    sent_at: 'timestamp',
    noise_multiplier: 'float',
  },
};
const storedRow = z.object({
  id: z.string(),
  model: z.string(),
  round: z.int(),
  device: z.string(),
  ms: z.number(),
  noiseMultiplier: z.number().min(0),
});
type StoredRow = z.infer<typeof storedRow>;

export function createLedger(tables: Tables, clock: BudgetClock): Ledger {
  const serial = createSerial();

  async function readRows(): Promise<StoredRow[]> {
    const columns =
      'id, model, round::DOUBLE AS round, device, epoch_ms(sent_at)::DOUBLE AS ms, noise_multiplier AS "noiseMultiplier"';
    const rows = z.array(storedRow).safeParse(await selectConfig(tables, 'learning_rounds', columns));
    if (rows.success) return rows.data.sort((a, b) => b.ms - a.ms);
    const cure = 'Update shenas on this device; until then it enters no round.';
    throw new ShenasError('corrupt', `config.learning_rounds has a row that cannot be read. ${cure}`);
  }

  async function readLimit(): Promise<number> {
    const [row] = await tables.select(`SELECT value FROM config.settings WHERE name = '${limitSetting}'`);
    if (!row) return defaultLimit;
    const limit = Number(row.value);
    if (Number.isFinite(limit) && limit >= 0) return limit;
    const cure = 'Set it again with `shenasctl learn budget EPSILON`.';
    throw new ShenasError('corrupt', `The privacy budget is not a number. ${cure}`);
  }

  async function readYear() {
    const [rows, limit] = [await readRows(), await readLimit()];
    const time = clock.read(rows.map(({ ms }) => ms));
    const counted = rows.filter(({ ms }) => ms > time.earliest - yearMs);
    const noised = counted.filter(({ noiseMultiplier }) => noiseMultiplier > 0);
    const spentWith = (more: number[]): number =>
      epsilonOf([...noised.map(({ noiseMultiplier }) => noiseMultiplier), ...more]);
    return { limit, time, counted, noised, spentWith };
  }

  return {
    rows: async () =>
      (await readRows()).map(({ ms, ...row }) => ({ ...row, at: new Date(ms).toISOString() })),

    async budget() {
      const { limit, counted, noised, spentWith } = await readYear();
      const spent = spentWith([]);
      const oldest = noised.at(-1);
      return {
        limit,
        spent,
        left: Math.max(0, limit - spent),
        delta: defaultDelta,
        rounds: noised.length,
        roundsWithoutNoise: counted.length - noised.length,
        renewsAt: oldest ? new Date(oldest.ms + yearMs).toISOString() : null,
      };
    },

    async setLimit(epsilon) {
      const rows = [{ name: limitSetting, value: String(epsilon) }];
      await serial(() => tables.write([{ table: 'config.settings', mode: 'merge', from: { rows } }]));
    },

    async roundsLeft(noiseMultiplier) {
      const { limit, spentWith } = await readYear();
      let fitting = 0;
      for (let step = mostRoundsCounted; step >= 1 && fitting < mostRoundsCounted; step /= 2) {
        if (spentWith(Array(fitting + step).fill(noiseMultiplier)) <= limit) fitting += step;
      }
      return fitting;
    },

    // One at a time, or two models could each take the last of the budget.
    charge: ({ noiseMultiplier, ...round }) =>
      serial(async () => {
        const { limit, time, counted, spentWith } = await readYear();
        // After a crash the same bytes may be sent again, which tells nothing more.
        if (counted.some(({ id }) => id === round.id)) return;
        if (noiseMultiplier > 0 && !(spentWith([noiseMultiplier]) <= limit)) throw budgetSpent(limit);
        const sent_at = new Date(time.latest).toISOString();
        const rows = [{ ...round, sent_at, noise_multiplier: noiseMultiplier }];
        await tables.write([{ table: 'config.learning_rounds', shape, mode: 'merge', from: { rows } }]);
      }),
  };
}

export function budgetSpent(limit: number): ShenasError {
  const cure = 'Rounds resume as old ones pass a year; `shenasctl learn budget EPSILON` changes the budget.';
  return new ShenasError('limit', `Another round would pass the yearly budget of epsilon ${limit}. ${cure}`);
}
