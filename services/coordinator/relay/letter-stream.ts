/**
 * Letters in a JetStream stream, under `shenas.letter.1.<to node>.<from node>.<bytes>`. With the size in the
 * subject, the stream's own index says what a mailbox holds: no counter can drift when letters expire.
 */
import type { StoredMsg } from 'nats';
import type { WireLetter } from '../../../lib/coordinator-protocol.ts';
import type { Limits } from '../../../lib/coordinator-settings.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { isJetStreamError, jetStreamErrors, retentionToConfig, wakeSubject, type State } from '../state.ts';

export interface LetterStream {
  append(to: string, from: string, sealed: Buffer): Promise<void>;
  next(to: string, after: number): Promise<WireLetter | null>;
  /** What waits for `to`, from a node or a device, or from anybody. */
  held(to: string, from?: string): Promise<{ from: string; letters: number; bytes: number }[]>;
  /** Does nothing unless the letter is addressed to `to`. */
  remove(to: string, id: number): Promise<void>;
  removeAll(to: string, fromDevice: string): Promise<void>;
}

const name = 'shenas-letters';
const prefix = 'shenas.letter.1';
const streamExists = 10_058;

export async function openLetterStream(state: State, limits: Limits): Promise<LetterStream> {
  const { streams } = state.manager;
  const jetStream = state.nats.jetstream();
  const config = retentionToConfig(state, { seconds: limits.letterSeconds, bytes: limits.storageBytes });
  try {
    // Ids start from the time, so that they still rise for a device whose coordinator lost its disk.
    await streams.add({ ...config, name, subjects: [`${prefix}.>`], first_seq: Date.now() * 1000 });
  } catch (error) {
    if (!isJetStreamError(error, streamExists)) throw error;
    await streams.update(name, config);
  }

  async function find(query: { seq: number; next_by_subj?: string }): Promise<StoredMsg | null> {
    try {
      return await streams.getMessage(name, query);
    } catch (error) {
      if (isJetStreamError(error, jetStreamErrors.noMessage)) return null;
      throw error;
    }
  }

  return {
    async append(to, from, sealed) {
      try {
        await jetStream.publish(`${prefix}.${to}.${from}.${sealed.length}`, sealed);
      } catch (error) {
        if (!isJetStreamError(error, jetStreamErrors.full)) throw error;
        throw new ShenasError('limit', "The coordinator's storage is full. Try later, or tell its host.");
      } finally {
        // A letter may be stored although its receipt was lost with a node of the cluster.
        state.nats.publish(wakeSubject(to));
      }
    },
    async next(to, after) {
      const found = await find({ seq: after + 1, next_by_subj: `${prefix}.${to}.>` });
      return (
        found && { id: found.seq, from: parseSubject(found.subject).from, sealed: Buffer.from(found.data) }
      );
    },
    async held(to, from) {
      const filter = [prefix, to, from, '>'].filter(Boolean).join('.');
      const { subjects = {} } = (await streams.info(name, { subjects_filter: filter })).state;
      return Object.entries(subjects).map(([subject, letters]) => {
        const parsed = parseSubject(subject);
        return { from: parsed.from, letters, bytes: letters * parsed.bytes };
      });
    },
    async remove(to, id) {
      const isThere = async (): Promise<boolean> =>
        id > 0 && (await find({ seq: id }))?.subject.startsWith(`${prefix}.${to}.`) === true;
      if (!(await isThere())) return;
      try {
        await streams.deleteMessage(name, id, false);
      } catch (error) {
        // It may have expired, or been acknowledged twice at once.
        if (await isThere()) throw error;
      }
    },
    async removeAll(to, fromDevice) {
      await streams.purge(name, { filter: `${prefix}.${to}.${fromDevice}.>` });
    },
  };
}

function parseSubject(subject: string): { from: string; bytes: number } {
  const [device, instance, bytes] = subject.split('.').slice(-3);
  return { from: `${device}.${instance}`, bytes: Number(bytes) };
}
