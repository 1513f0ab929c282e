import type { Change, Statement } from '../../lib/contracts/event-log.ts';
import { publicKeyToDeviceId, sha256, type DeviceKey } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { LogFiles } from './log-files.ts';
import { createRecordDecoder, encodeRecord, lineEnd } from './record.ts';
import type { RecordDecoder, SignedEvent } from './record.ts';

export type Draft = { change: Change; stagedFile: string } | { statement: Statement };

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
  readonly files: LogFiles;
  /** Null when owner.json is damaged. */
  readonly owner: { key: string; device: string; decode: RecordDecoder } | null;
  /** Record `seq` lies between `#offsets[seq - 1]` and `#offsets[seq]`. */
  readonly #offsets = [0];
  #length: number;

  constructor(id: string, files: LogFiles, onStatement?: (event: SignedEvent, owner: string) => void) {
    this.id = id;
    this.files = files;
    this.owner = readOwner(files);
    const bytes = files.readHeaders();
    for (let end = bytes.indexOf(lineEnd); end >= 0; end = bytes.indexOf(lineEnd, end + 1)) {
      this.#offsets.push(end + 1);
    }
    this.#length = this.#countFinished(bytes);
    if (onStatement) this.#findStatements(bytes, onStatement);
  }

  /** The events that count: those of writes that are here whole. */
  get length(): number {
    return this.#length;
  }

  /** With those of a write that a crash or a broken transfer left unfinished. */
  get received(): number {
    return this.#offsets.length - 1;
  }

  /** Checks the signature and the place. */
  record(seq: number): SignedEvent {
    const line = this.#line(seq);
    const event = this.#decode(line.subarray(0, -1));
    if ('fault' in event) throw this.#damage(seq, event.fault);
    if (line.at(-1) !== lineEnd) throw this.#damage(seq, 'its line end is changed');
    const { header } = event;
    if (header.log !== this.id || header.seq !== seq) {
      throw this.#damage(seq, `event ${header.seq} of log ${header.log} stands in its place`);
    }
    return event;
  }

  hashAt(seq: number): string | null {
    return seq === 0 ? null : this.record(seq).hash;
  }

  /** Also checks the link to the event before, and the payload. */
  read(
    seq: number,
    mayBeAbsent: boolean,
  ): SignedEvent & { payloadFile: string | null; payloadBytes: number } {
    const prev = this.hashAt(seq - 1);
    const event = this.record(seq);
    if (event.header.prev !== prev) throw this.#damage(seq, 'it does not follow from the event before it');
    const payload = event.header.payload === null ? null : this.files.readPayload(seq);
    if (!payload) {
      if (event.header.payload === null || mayBeAbsent)
        return { ...event, payloadFile: null, payloadBytes: 0 };
      throw this.#damage(seq, 'its payload is missing');
    }
    if (sha256(payload) !== event.header.payload) {
      throw this.#damage(seq, 'its payload does not match its hash');
    }
    return { ...event, payloadFile: this.files.payloadPath(seq), payloadBytes: payload.length };
  }

  append(drafts: Draft[], key: DeviceKey, firstTime: number): SignedEvent[] {
    this.dropUnfinished();
    let prev = this.hashAt(this.length);
    const events = drafts.map((draft, index) => {
      const seq = this.length + 1 + index;
      const place = { log: this.id, seq, prev, device: key.id, time: firstTime + index };
      const format = 'statement' in draft || draft.change.origin ? 2 : 1;
      const content = 'statement' in draft ? draft : draft.change;
      const payload = 'statement' in draft ? null : sha256(this.files.adoptPayload(seq, draft.stagedFile));
      const event = encodeRecord(
        { format, ...place, ...content, more: index < drafts.length - 1, payload },
        key,
      );
      prev = event.hash;
      return event;
    });
    this.extend(events);
    return events;
  }

  /** The caller has checked that the events follow, and has stored their payloads. */
  extend(events: SignedEvent[]): void {
    const lines = events.flatMap(({ line }) => [line, Buffer.of(lineEnd)]);
    this.files.writeHeaders(this.#offset(this.received), Buffer.concat(lines));
    for (const { line, header } of events) {
      this.#offsets.push(this.#offset(this.received) + line.length + 1);
      if (!header.more) this.#length = this.received;
    }
  }

  dropUnfinished(): void {
    if (this.received === this.length) return;
    const last = this.received;
    this.files.writeHeaders(this.#offset(this.length), Buffer.alloc(0));
    this.#offsets.length = this.length + 1;
    for (let seq = this.length + 1; seq <= last; seq++) this.files.removePayload(seq);
  }

  #countFinished(bytes: Buffer): number {
    const tail = bytes.subarray(this.#offset(this.received));
    // A crash can leave part of a line. A whole record with a changed line end is damage, and must not pass for that.
    if (tail.length > 0 && 'header' in this.#decode(tail.subarray(0, -1))) {
      this.#offsets.push(bytes.length);
      return this.received;
    }
    for (let seq = this.received; seq > 0; seq--) {
      const event = this.#decode(this.#line(seq).subarray(0, -1));
      if (!('header' in event && event.header.more)) return seq;
    }
    return 0;
  }

  /** Searching the bytes spares a start the decoding of every record. */
  #findStatements(bytes: Buffer, found: (event: SignedEvent, owner: string) => void): void {
    const end = this.#offset(this.length);
    const mark = '"statement":';
    for (let at = bytes.indexOf(mark); at >= 0 && at < end; at = bytes.indexOf(mark, at + 1)) {
      const event = this.#decode(
        bytes.subarray(bytes.lastIndexOf(lineEnd, at) + 1, bytes.indexOf(lineEnd, at)),
      );
      if ('header' in event && this.owner) found(event, this.owner.key);
    }
  }

  #decode(line: Buffer): ReturnType<RecordDecoder> {
    if (!this.owner) return { fault: "the log's owner.json holds no readable key" };
    return this.owner.decode(line);
  }

  #line(seq: number): Buffer {
    return this.files.readHeaders({ from: this.#offset(seq - 1), to: this.#offset(seq) });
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

function readOwner(files: LogFiles): Chain['owner'] {
  const file = files.readOwner();
  const key = /[0-9a-f]{64}/.exec(file.toString())?.[0];
  if (!key || !file.equals(publicKeyToOwnerFile(key))) return null;
  return { key, device: publicKeyToDeviceId(key), decode: createRecordDecoder(key) };
}
