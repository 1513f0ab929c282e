/** What the learner and one model's participant (`createParticipant` in participant.ts) promise each other. */
import type { DeviceKey } from '../../../lib/device-key.ts';
import type { VectorParts } from '../../../lib/federation/average.ts';
import type { LocalUpdate, SharedModel, Task } from '../../../lib/federation/types.ts';

export interface Connection {
  url: string;
  key: DeviceKey;
  /** The only address that may be dialled, as in SHENAS_MESH_HOST. */
  confineTo?: string;
  /** Ends the requests in hand. */
  signal?: AbortSignal;
}

export interface ParticipantOptions extends Connection {
  task: Task;
  /** A secret that all of a person's devices have, and nobody else. */
  personTag: string;
  /** A folder for this model alone. It holds the secrets of the round in hand. */
  storage: string;
  /** Null sits the round out. Asked before joining, and again if the device restarts before it has sent. */
  train(shared: SharedModel): Promise<LocalUpdate | null>;
  /** Asked before joining. False sits the round out. */
  mayTakePart(round: RoundInfo): boolean | Promise<boolean>;
  /**
   * Awaited before the masked input leaves; throwing drops out of the round with nothing sent. After a crash it
   * may be called again with the very same record: `id` tells.
   */
  onSending(record: SendingRecord): Promise<void>;
  /** The coordinator's latest version, once after a start and whenever it changes. Never version 0. */
  onVersion(shared: SharedModel): void | Promise<void>;
  /** Once for each round that this device joined or was refused from; after a crash, perhaps twice. */
  onRound(outcome: RoundOutcome): void | Promise<void>;
}

export interface Participant {
  /**
   * Does what is due, and says in how many milliseconds to call again. Throws a ShenasError if the coordinator is
   * away or its answer is wrong; calling again later is always safe. Calls run one at a time.
   */
  step(): Promise<{ againInMs: number; waitingFor: string }>;
  /** The latest version, without taking part; the task's start if there is none. */
  latest(): Promise<SharedModel>;
  /** Drops out of the round in hand and deletes its secrets. */
  leave(): Promise<void>;
  /** Ends the requests in hand. The secrets stay, for the next start. */
  close(): void;
}

export interface RoundInfo {
  taskId: string;
  /** Counts attempts, failed ones too. The coordinator picks it, so it may repeat: key a ledger by `id`. */
  round: number;
  /** The version that is trained. */
  version: number;
  noiseMultiplier: number;
}

export interface SendingRecord extends RoundInfo {
  format: 1;
  /** The SHA-256 of the masked bytes. Each id costs privacy once. */
  id: string;
  model: string;
  /** How many joined, and the fewest whose sum can be unmasked. */
  participants: number;
  threshold: number;
  examples: number;
  /** Weighted and clipped. It does not leave the device. */
  clipped: VectorParts;
  /** With this device's share of the noise: what goes into the sum. */
  noisy: VectorParts;
  /** The bytes that leave, as base64. */
  masked: string;
}

export interface RoundOutcome extends RoundInfo {
  /** `counted`: in a published sum. `missed`: the round went on without this device. `failed`: no sum came of it. */
  result: 'counted' | 'missed' | 'failed';
  /** The record's `id`, if `onSending` accepted one. */
  sent: string | null;
  /** In the sum, where that is known. */
  participants: number | null;
  /** A sentence for the person; null when counted. */
  reason: string | null;
}
