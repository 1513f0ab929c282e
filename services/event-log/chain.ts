import type { Change, EventHeader, StoredEvent } from '../../lib/contracts/event-log.ts';
import { ShenasError } from '../../lib/errors.ts';
import {
  createVerifier,
  publicKeyToDeviceId,
  sha256,
  type DeviceKey,
  type Verifier,
} from '../../lib/device-key.ts';
import type { LogFiles } from './log-files.ts';
import { decodeRecord, encodeRecord, type SignedEvent } from './record.ts';

export interface Draft {
  change: Change;
  stagedFile: string;
}

const lineEnd = 0x0a;
const cure = 'Put back the log folder from a backup';

export function publicKeyToOwnerFile(publicKey: string): Buffer {
  return Buffer.from(`${JSON.stringify({ format: 1, publicKey })}\n`);
}

/**
 * One log: a hash chain of signed events by one device. Only the offsets of its records stay in memory, and
 * every read checks what it reads. Damage never stops it from opening, so that `verify` can name the event.
 */
export class Chain {
  readonly id: string;
  readonly #files: LogFiles;
  /** Record `seq` lies between `#offsets[seq - 1]` and `#offsets[seq]`. */
  readonly #offsets = [0];
  #owner: { device: string; verify: Verifier } | undefined;

  constructor(id: string, files: LogFiles) {
    this.id = id;
    this.#files = files;
    const bytes = files.readHeaders();
    for (let end = bytes.indexOf(lineEnd); end >= 0; end = bytes.indexOf(lineEnd, end + 1)) {
      this.#offsets.push(end + 1);
    }
    this.#forgetUnfinishedAppend(bytes);
  }

  get length(): number {
    return this.#offsets.length - 1;
  }

  head(): SignedEvent | null {
    return this.length === 0 ? null : this.#record(this.length);
  }

  /** Checks the signature, the link to the event before, and the payload. */
  read(seq: number): StoredEvent {
    const { header } = this.#record(seq);
    if (header.prev !== (seq === 1 ? null : this.#record(seq - 1).hash)) {
      throw this.#damage(seq, 'it does not follow from the event before it');
    }
    const payload = this.#files.readPayload(seq);
    if (!payload) throw this.#damage(seq, 'its payload is missing');
    if (sha256(payload) !== header.payload) throw this.#damage(seq, 'its payload does not match its hash');
    return { header, payloadFile: this.#files.payloadPath(seq) };
  }

  append(drafts: Draft[], key: DeviceKey, firstTime: number): void {
    let prev = this.head()?.hash ?? null;
    const lines = drafts.map(({ change, stagedFile }, index) => {
      const seq = this.length + 1 + index;
      const payload = sha256(this.#files.adoptPayload(seq, stagedFile));
      const place = { format: 1, log: this.id, seq, prev, device: key.id, time: firstTime + index } as const;
      const header: EventHeader = { ...place, ...change, more: index < drafts.length - 1, payload };
      const { line, hash } = encodeRecord(header, key);
      prev = hash;
      return line;
    });
    this.#files.writeHeaders(this.#offset(this.length), Buffer.concat(lines));
    for (const line of lines) this.#offsets.push(this.#offset(this.length) + line.length);
  }

  /** A crash can leave part of a line, or part of a batch. Neither was acknowledged. */
  #forgetUnfinishedAppend(bytes: Buffer): void {
    const tail = bytes.subarray(this.#offset(this.length));
    // A whole record with a changed line end is damage, and must not pass for a crash.
    if (tail.length > 0 && 'header' in this.#decode(tail.subarray(0, -1))) {
      this.#offsets.push(bytes.length);
      return;
    }
    while (this.length > 0) {
      const last = this.#decode(this.#line(this.length).subarray(0, -1));
      if (!('header' in last && last.header.more)) return;
      this.#offsets.pop();
    }
  }

  #record(seq: number): SignedEvent {
    const line = this.#line(seq);
    const event = this.#decode(line.subarray(0, -1));
    if ('fault' in event) throw this.#damage(seq, event.fault);
    if (line.at(-1) !== lineEnd) throw this.#damage(seq, 'its line end is changed');
    const { header } = event;
    if (header.log !== this.id || header.seq !== seq || header.device !== this.#owner?.device) {
      throw this.#damage(seq, `event ${header.seq} of log ${header.log} stands in its place`);
    }
    return event;
  }

  #decode(line: Buffer): SignedEvent | { fault: string } {
    if (!this.#owner) {
      const file = this.#files.readOwner();
      const publicKey = /[0-9a-f]{64}/.exec(file.toString())?.[0];
      if (!publicKey || !file.equals(publicKeyToOwnerFile(publicKey))) {
        return { fault: "the log's owner.json holds no readable key" };
      }
      this.#owner = { device: publicKeyToDeviceId(publicKey), verify: createVerifier(publicKey) };
    }
    return decodeRecord(line, this.#owner.verify);
  }

  #line(seq: number): Buffer {
    return this.#files.readHeaders({ from: this.#offset(seq - 1), to: this.#offset(seq) });
  }

  #offset(seq: number): number {
    const offset = this.#offsets[seq];
    if (offset === undefined) throw new RangeError(`log ${this.id} has no event ${seq}`);
    return offset;
  }

  #damage(seq: number, fault: string): ShenasError {
    return new ShenasError('corrupt', `Cannot trust event ${seq} of log ${this.id}: ${fault}. ${cure}.`);
  }
}
