/** This node's mail at one coordinator: it seals what goes out, and opens, hands on and acknowledges what comes in. */
import { setTimeout as sleep } from 'node:timers/promises';
import { nodeToDevice, type Endpoints } from '../../../lib/contracts/ids.ts';
import type { DeviceKey } from '../../../lib/device-key.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { createSerial } from '../../../lib/serial.ts';
import type { CoordinatorClient, Letter } from '../coordinator/types.ts';
import { decodeFrame, encodeFrame } from '../frame.ts';
import { createSeal, type Seal } from '../seal.ts';
import { pauseAfter } from './backoff.ts';
import { createAssembler, letterHeader, splitFrame, type LetterHeader } from './letters.ts';

export interface PostParts {
  client: CoordinatorClient;
  key: DeviceKey;
  node: string;
  peers(): ReadonlyMap<string, string>;
  onFrame(node: string, frame: Buffer): Promise<void>;
  onCall(node: string, endpoints: Endpoints): void;
  onTraffic(node: string, traffic: { sent: number; received: number }): void;
  onProblem(error: unknown): void;
  /** The coordinator answers again after a failed wait for mail. */
  onRecovery(): void;
}

const pollMs = 50_000;
const firstPauseMs = 1000;
/** Keeps a coordinator that answers at once, with nothing, from being asked in a tight loop. */
const shortestPollMs = 1000;

export class Post {
  readonly #parts: PostParts;
  readonly #sealByDevice = new Map<string, Seal>();
  readonly #assemble = createAssembler();
  readonly #collecting = createSerial();
  readonly #closing = new AbortController();
  #collected: Promise<unknown> = Promise.resolve();
  #collections = 0;
  #listening = false;

  constructor(parts: PostParts) {
    this.#parts = parts;
  }

  async send(to: string, frame: Buffer, letterBytes: number): Promise<void> {
    // Reading comes first, so that the confirmation of what was read is sent before new events use up the quota.
    await this.#collected;
    for (const { header, bytes } of splitFrame(frame, { from: this.#parts.node, to }, letterBytes)) {
      await this.#post(header, bytes);
    }
  }

  call(to: string, endpoints: Endpoints): Promise<void> {
    return this.#post({ type: 'call', from: this.#parts.node, to, endpoints }, Buffer.alloc(0));
  }

  /** Resolves when the mailbox has been read to its end. */
  collect(fetched: Letter[] = []): Promise<void> {
    const { client } = this.#parts;
    const next = (): Promise<Letter[]> =>
      client.receive({ after: 0, waitMs: 0, signal: this.#closing.signal });
    const collection = this.#collecting(async () => {
      try {
        for (
          let letters = fetched.length > 0 ? fetched : await next();
          letters.length > 0;
          letters = await next()
        ) {
          for (const letter of letters) await this.#open(letter);
          await client.acknowledge(letters.map(({ id }) => id));
        }
      } finally {
        this.#collections++;
      }
    });
    this.#collected = collection.catch(() => undefined);
    return collection;
  }

  /** Resolves when no mail is being read. */
  async settled(): Promise<void> {
    await this.#collected;
  }

  /** Waits for mail until `close`. */
  async listen(): Promise<void> {
    if (this.#listening) return;
    this.#listening = true;
    const { signal } = this.#closing;
    this.collect().catch(this.#parts.onProblem);
    for (let failures = 0; !signal.aborted;) {
      let pauseMs = 0;
      try {
        if (failures > 0) {
          await this.collect();
          this.#parts.onRecovery();
        }
        await this.#collected;
        const before = this.#collections;
        const letters = await this.#parts.client.receive({ after: 0, waitMs: pollMs, signal });
        // Another collection may have read these already.
        if (letters.length > 0) await this.collect(before === this.#collections ? letters : []);
        else pauseMs = shortestPollMs;
        // Only now, or a proxy that cuts every long request would make a loop of recoveries.
        failures = 0;
      } catch (error) {
        if (!signal.aborted) this.#parts.onProblem(error);
        pauseMs = pauseAfter(failures++, firstPauseMs);
      }
      if (pauseMs > 0) await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
    }
  }

  close(): void {
    this.#closing.abort();
  }

  async #post(header: LetterHeader, bytes: Buffer): Promise<void> {
    const sealed = this.#sealFor(header.to)?.close(encodeFrame(header, [bytes]));
    if (!sealed) throw new ShenasError('not-found', 'That device is no longer a member. Pair with it again.');
    await this.#parts.client.send(header.to, sealed);
    this.#parts.onTraffic(header.to, { sent: sealed.length, received: 0 });
  }

  async #open({ from, sealed }: Letter): Promise<void> {
    const { node, onCall, onFrame, onTraffic } = this.#parts;
    const opened = this.#sealFor(from)?.open(sealed);
    const letter = opened && decodeFrame(opened, letterHeader);
    if (letter?.header.from !== from || letter.header.to !== node) return;
    onTraffic(from, { sent: 0, received: sealed.length });
    if (letter.header.type === 'call') return onCall(from, letter.header.endpoints);
    const frame = this.#assemble(letter.header, letter.rest);
    if (frame) await onFrame(from, frame);
  }

  #sealFor(node: string): Seal | null {
    const device = nodeToDevice(node);
    const publicKey = this.#parts.peers().get(device);
    if (!publicKey) return null;
    return this.#sealByDevice.getOrInsertComputed(device, () =>
      createSeal(this.#parts.key, publicKey, 'relay'),
    );
  }
}
