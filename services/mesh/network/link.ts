/**
 * Frames over a Noise stream. Each Noise message starts with a type:
 *
 *   1 part    up to 64 KiB of a frame
 *   2 last    the rest of a frame, which holds 64 MiB at most
 *   3 credit  4 bytes, big-endian: the peer may send so much more. A credit of 0 is the keep-alive
 *   4 bye     the link is closed
 *
 * udx-native accepts whatever arrives, however slow its reader, so the credits are what slows a sender. Each
 * side starts with 4 MiB, and a part costs its length plus 64. Breaking any of this closes the link.
 * The version is that of the probes which set the link up.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type SecretStream from '@hyperswarm/secret-stream';
import type { UdxStream } from 'udx-native';
import { ShenasError } from '../../../lib/errors.ts';
import type { Link } from './types.ts';

export const maxFrameBytes = 64 * 2 ** 20;
const types = { part: 1, last: 2, credit: 3, bye: 4 };
const partBytes = 64 * 2 ** 10;
const partOverhead = 64;
const windowBytes = 4 * 2 ** 20;
const keepAliveMs = 22_000;
const timeoutMs = 60_000;
const silenceMs = 1000;
const farewellMs = 1000;

interface LinkParts extends Pick<Link, 'node' | 'path' | 'endpoint'> {
  raw: UdxStream;
  noise: SecretStream;
  /** Something was sent and nothing came back. */
  onSilence(): void;
  onClose(): void;
}

interface Unsent {
  rest: Buffer;
  resolve(): void;
  reject(error: Error): void;
}

export function createLink({ node, path, endpoint, raw, noise, onSilence, onClose }: LinkParts): Link {
  const unsent: Unsent[] = [];
  const unread: Buffer[] = [];
  let unreadCost = 0;
  let parts: Buffer[] = [];
  let partsBytes = 0;
  let credit = windowBytes;
  let owed = 0;
  let closed = false;
  let arrival = Promise.withResolvers<void>();
  let silence: NodeJS.Timeout | undefined;
  const keepAlive = setInterval(() => grant(0), keepAliveMs).unref();
  const closedError = (): Error => new ShenasError('unavailable', `The link to ${node} has closed.`);

  function write(type: number, body: Buffer): void {
    noise.write(Buffer.concat([Buffer.of(type), body]));
    if (silence) return;
    const received = raw.bytesReceived;
    silence = setTimeout(() => {
      silence = undefined;
      if (raw.bytesReceived === received) onSilence();
    }, silenceMs).unref();
  }

  function grant(bytes: number): void {
    const body = Buffer.alloc(4);
    body.writeUInt32BE(bytes);
    write(types.credit, body);
  }

  function sendWhatFits(): void {
    for (let next = unsent[0]; next; next = unsent[0]) {
      const part = next.rest.subarray(0, partBytes);
      if (credit < part.length + partOverhead) return;
      credit -= part.length + partOverhead;
      next.rest = next.rest.subarray(part.length);
      write(next.rest.length > 0 ? types.part : types.last, part);
      if (next.rest.length === 0) unsent.shift()?.resolve();
    }
  }

  /** Only whole frames hold credit back, or one larger than the window could never arrive. */
  function repay(): void {
    if (closed || owed < windowBytes / 4 || unreadCost >= windowBytes) return;
    grant(owed);
    owed = 0;
  }

  function receive(message: Buffer): void {
    if (closed) return;
    const [type] = message;
    const body = message.subarray(1);
    if (type === types.credit && body.length === 4) {
      credit += body.readUInt32BE();
      return sendWhatFits();
    }
    if (type !== types.last && (type !== types.part || body.length !== partBytes)) return abort();
    owed += body.length + partOverhead;
    partsBytes += body.length;
    if (owed > windowBytes || partsBytes > maxFrameBytes) return abort();
    parts.push(body);
    if (type === types.last) {
      unread.push(Buffer.concat(parts));
      unreadCost += partsBytes + partOverhead;
      parts = [];
      partsBytes = 0;
      arrival.resolve();
    }
    repay();
  }

  async function* read(): AsyncGenerator<Buffer> {
    while (unread.length > 0 || !closed) {
      const frame = unread.shift();
      if (frame) {
        unreadCost -= frame.length + partOverhead;
        repay();
        yield frame;
      } else {
        arrival = Promise.withResolvers();
        await arrival.promise;
      }
    }
  }

  function finish(): void {
    if (closed) return;
    closed = true;
    parts = [];
    clearInterval(keepAlive);
    clearTimeout(silence);
    for (const { reject } of unsent.splice(0)) reject(closedError());
    arrival.resolve();
    onClose();
  }

  function abort(): void {
    finish();
    noise.destroy();
  }

  noise.setTimeout(timeoutMs);
  noise.on('data', receive).on('end', abort).on('close', finish);

  return {
    node,
    path,
    endpoint,
    frames: read(),
    async send(frame) {
      if (closed) throw closedError();
      if (frame.length > maxFrameBytes)
        throw new ShenasError('limit', `A frame of ${frame.length} bytes is over 64 MiB. Send it in pieces.`);
      const { promise, resolve, reject } = Promise.withResolvers<void>();
      unsent.push({ rest: frame, resolve, reject });
      sendWhatFits();
      return promise;
    },
    traffic: () => ({ sent: raw.bytesTransmitted, received: raw.bytesReceived }),
    close() {
      unread.length = 0;
      if (closed) return;
      write(types.bye, Buffer.alloc(0));
      finish();
      // What was already sent gets a moment to arrive.
      void Promise.race([noise.flush(), sleep(farewellMs, false, { ref: false })]).then(abort);
    },
  };
}
