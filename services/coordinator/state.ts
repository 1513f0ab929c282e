/** The connection to the JetStream that all copies of a coordinator share. */
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { connect, DiscardPolicy, nanos, NatsError } from 'nats';
import type { ConnectionOptions, JetStreamManager, NatsConnection, StreamUpdateConfig } from 'nats';
import type { z } from 'zod';
import type { Settings } from '../../lib/coordinator-settings.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { busFile, readSecret, type Home } from '../../lib/home.ts';

export interface State {
  nats: NatsConnection;
  manager: JetStreamManager;
  replicas: number;
}

export interface Retention {
  /** 0 keeps for ever. */
  seconds: number;
  bytes?: number;
}

export interface Bucket<Value> {
  get(key: string): Promise<Value | undefined>;
  /** False if the key is there already. */
  create(key: string, value: Value): Promise<boolean>;
  /** Atomic across copies: `next` runs again if another wrote first. */
  change(key: string, next: (value: Value | undefined) => Value): Promise<void>;
  /** Deletes the keys that match, leaving no marker. `>` stands for the rest of a key with dots. */
  purge(pattern: string): Promise<void>;
}

export const jetStreamErrors = { noMessage: 10_037, wrongRevision: 10_071, full: 10_077 };
const changeAttempts = 30;

export async function connectState(home: Home, settings: Settings): Promise<State> {
  const server = settings.nats ? clusterOptions(settings.nats) : ownServerOptions(home);
  try {
    // Its traces would make two Errors for every request.
    const nats = await connect({
      ...server,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
      noAsyncTraces: true,
    });
    return { nats, manager: await nats.jetstreamManager(), replicas: settings.nats?.replicas ?? 1 };
  } catch (error) {
    const cure = 'Check `nats` in settings.json, and that the server runs with JetStream.';
    throw new ShenasError('unavailable', `No JetStream at ${server.servers} (${messageOf(error)}). ${cure}`);
  }
}

function clusterOptions({ urls, token, user, pass }: NonNullable<Settings['nats']>): ConnectionOptions {
  return { servers: urls, token, user, pass };
}

function ownServerOptions(home: Home): ConnectionOptions {
  const { port } = busFile.parse(JSON.parse(readFileSync(home.busFile, 'utf8')));
  return { servers: `127.0.0.1:${port}`, token: readSecret(home, 'bus-token') };
}

export function isJetStreamError(error: unknown, code: number): boolean {
  return error instanceof NatsError && error.api_error?.err_code === code;
}

/** When full, a stream refuses what is new: what was accepted stays. */
export function retentionToConfig(
  state: State,
  { seconds, bytes = -1 }: Retention,
): Partial<StreamUpdateConfig> {
  return {
    max_age: nanos(seconds * 1000),
    max_bytes: bytes,
    discard: DiscardPolicy.New,
    duplicate_window: nanos(1000),
    num_replicas: state.replicas,
  };
}

export async function openBucket<Value>(
  state: State,
  name: string,
  schema: z.ZodType<Value>,
  retention: Retention,
  /** A change then starts from what this process last wrote to the key, which mostly spares it a read. */
  { rememberedWrites = 0 } = {},
): Promise<Bucket<Value>> {
  // Direct reads may come from a replica that lags, and would let a shut-out device in.
  const options = { history: 1, replicas: state.replicas, allow_direct: false };
  const kv = await state.nats.jetstream().views.kv(`shenas-${name}`, options);
  await state.manager.streams.update(`KV_shenas-${name}`, retentionToConfig(state, retention));
  const written =
    rememberedWrites > 0
      ? new LRUCache<string, { value: Value; revision: number }>({ max: rememberedWrites })
      : undefined;

  async function read(key: string): Promise<{ value?: Value; revision: number }> {
    const entry = await kv.get(key);
    const value = entry?.operation === 'PUT' ? schema.parse(entry.json()) : undefined;
    return { value, revision: entry?.revision ?? 0 };
  }

  async function write(key: string, value: Value, previousSeq: number): Promise<boolean> {
    try {
      const revision = await kv.put(key, JSON.stringify(value), { previousSeq });
      written?.set(key, { value, revision });
      return true;
    } catch (error) {
      if (isJetStreamError(error, jetStreamErrors.wrongRevision)) return false;
      if (!isJetStreamError(error, jetStreamErrors.full)) throw error;
      throw new ShenasError(
        'limit',
        `The coordinator has no room for more ${name}. Try later, or tell its host.`,
      );
    }
  }

  return {
    get: async (key) => (await read(key)).value,
    create: (key, value) => write(key, value, 0),
    async purge(pattern) {
      await state.manager.streams.purge(`KV_shenas-${name}`, { filter: `$KV.shenas-${name}.${pattern}` });
    },
    async change(key, next) {
      for (let attempt = 0; attempt < changeAttempts; attempt++) {
        const { value, revision } = (attempt === 0 && written?.get(key)) || (await read(key));
        if (await write(key, next(value), revision)) return;
        await sleep(Math.random() * 5 * attempt);
      }
      throw new ShenasError('unavailable', 'Too many requests change one record at once. Try again.');
    },
  };
}

/** Heard by every copy, since any may hold the node's poll. */
export function wakeSubject(node: string): string {
  return `shenas.wake.${node}`;
}
