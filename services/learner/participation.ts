/**
 * Who takes part, in the log: `config.learning_models` has a row for each joined model, which names the one device
 * that trains. Of two devices that join apart the later write stands, so they agree once they have synced.
 */
import { z } from 'zod';
import { trial, type Trial } from '../../lib/contracts/learner.ts';
import type { TableWrite } from '../../lib/contracts/store.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { sha256 } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import { selectConfig, type Tables } from './tables.ts';

const joined = trial.extend({ model: z.string(), device: z.string() });
export type Joined = z.infer<typeof joined>;

export interface Participation {
  list(): Promise<Joined[]>;
  join(model: string, device: string, trial: Trial): Promise<void>;
  leave(model: string): Promise<void>;
  /** The secret by which the aggregator admits only one of this person's devices to a round. */
  tag(): Promise<string>;
}

const modelsShape: TableShape = {
  key: ['model'],
  columns: { model: 'text', device: 'text', noise: 'boolean', from_zero: 'boolean', minimum: 'integer' },
};
const tagsShape: TableShape = { key: ['tag'], columns: { tag: 'text' } };

/** `logIds` are those of the logs held: random, and known only to this person's devices. */
export function createParticipation(tables: Tables, logIds: () => Promise<string[]>): Participation {
  const models = (mode: TableWrite['mode'], row: Record<string, unknown>): TableWrite => ({
    table: 'config.learning_models',
    shape: modelsShape,
    mode,
    from: { rows: [row] },
  });

  // Devices that join apart hold the same logs, so they make the same tag. Two that were strangers then have
  // one each when they pair, and both go on with the lesser.
  async function tag(): Promise<string> {
    const stored = await selectConfig(tables, 'learning_tags', 'min(tag) AS tag');
    if (typeof stored[0]?.tag === 'string') return stored[0].tag;
    const seed = (await logIds()).sort()[0] ?? crypto.randomUUID();
    return sha256(Buffer.from(`shenas learning tag 1\n${seed}`));
  }

  return {
    async list() {
      const columns = 'model, device, noise, from_zero AS "fromZero", minimum::DOUBLE AS minimum';
      const rows = z.array(joined).safeParse(await selectConfig(tables, 'learning_models', columns));
      if (rows.success) return rows.data;
      const cure = 'Update shenas on this device; until then it enters no round.';
      throw new ShenasError('corrupt', `config.learning_models has a row that cannot be read. ${cure}`);
    },
    async join(model, device, { noise, fromZero, minimum }) {
      await tables.write([
        models('merge', { model, device, noise, from_zero: fromZero, minimum }),
        {
          table: 'config.learning_tags',
          shape: tagsShape,
          mode: 'merge',
          from: { rows: [{ tag: await tag() }] },
        },
      ]);
    },
    leave: async (model) => void (await tables.write([models('delete', { model })])),
    tag,
  };
}
