import type { Change, Statement } from '../../lib/contracts/event-log.ts';
import { publicKeyToDeviceId, sha256, type DeviceKey } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import { damageCure } from '../../lib/log-damage.ts';
import { orDamage } from './damage.ts';
import type { LogFiles } from './log-files.ts';
import { createRecordDecoder, encodeRecord, lineEnd } from './record.ts';
import type { RecordDecoder, SignedEvent } from './record.ts';
import { surveyHeaders } from './survey.ts';

export type Draft = { change: Change; stagedFile: string } | { statement: Statement };

const ownerCure = 'Copy that file from a paired device, or from a backup.';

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
  #offsets = [0];
  #length: number;
  #badHeaders = new Set<number>();
  readonly #badContents = new Set<number>();

  constructor(id: string, files: LogFiles, onStatement?: (event: SignedEvent, owner: string) => void) {
    this.id = id;
    this.files = files;
    this.owner = readOwner(files);
    const bytes = files.readHeaders();
    for (let end = bytes.indexOf(lineEnd); end >= 0; end = bytes.indexOf(lineEnd, end + 1)) {
      this.#offsets.push(end + 1);
    }
    this.#length = this.#countFinished(bytes);
    // Unless the last line bears its own number, damage has added or removed a line end.
    if (this.received > 0 && 'fault' in this.#check(this.received)) this.#survey(0);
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

  /** The events found damaged so far, in order. */
  get damaged(): number[] {
    return [...this.#badHeaders.union(this.#badContents)].toSorted((a, b) => a - b);
  }

  /** Checks the signature and the place. */
  record(seq: number): SignedEvent {
    let event = this.#check(seq);
    if ('fault' in event && !this.#badHeaders.has(seq)) {
      this.#survey(this.received);
      event = this.#check(seq);
    }
    if ('fault' in event) throw this.#damage(seq, event.fault);
    this.#badHeaders.delete(seq);
    return event;
  }

  /** Null where the header is damaged. */
  soundRecord(seq: number): SignedEvent | null {
    const event = orDamage(() => this.record(seq));
    return event instanceof ShenasError ? null : event;
  }

  /** The last event up to `seq` whose header is sound. */
  soundHead(seq: number): SignedEvent | null {
    let head = null;
    for (let at = seq; at > 0 && !head; at--) head = this.soundRecord(at);
    return head;
  }

  hashAt(seq: number): string | null {
    return seq === 0 ? null : this.record(seq).hash;
  }

  /** Also checks the link to the event before, and the payload. */
  read(
    seq: number,
    mayBeAbsent: boolean,
  ): SignedEvent & { payloadFile: string | null; payloadBytes: number } {
    const event = this.record(seq);
    const payload = event.header.payload === null ? null : this.files.readPayload(seq);
    this.#badContents.add(seq);
    if (!payload && event.header.payload !== null && !mayBeAbsent) {
      throw this.#damage(seq, 'its payload is missing');
    }
    if (payload && sha256(payload) !== event.header.payload) {
      throw this.#damage(seq, 'its payload does not match its hash');
    }
    this.#badContents.delete(seq);
    if (event.header.prev !== this.hashAt(seq - 1)) {
      throw this.#damage(seq, 'it does not follow from the event before it');
    }
    return {
      ...event,
      payloadFile: payload && this.files.payloadPath(seq),
      payloadBytes: payload?.length ?? 0,
    };
  }

  /** Looks again at the events that were damaged and at `suspects`, since the files may have changed. */
  recheck(suspects: number[], mayBeAbsent: (seq: number) => boolean): void {
    if (this.#badHeaders.size > 0) this.#survey(this.received);
    for (const seq of [...this.damaged, ...suspects]) {
      if (seq <= this.received) orDamage(() => this.read(seq, mayBeAbsent(seq)));
    }
  }

  /** Puts a signed record in the place of a damaged one, if the records on both sides vouch for it. */
  mendHeader({ header: { seq, prev }, hash, line }: SignedEvent): boolean {
    if (this.soundRecord(seq)) return false;
    const before = seq === 1 ? null : this.soundRecord(seq - 1)?.hash;
    const next = seq < this.received ? this.soundRecord(seq + 1) : null;
    if (prev !== before || (next && next.header.prev !== hash)) return false;
    const bytes = this.files.readHeaders();
    const [from, to] = [this.#offset(seq - 1), this.#offset(seq)];
    this.files.replaceHeaders(
      Buffer.concat([bytes.subarray(0, from), line, Buffer.of(lineEnd), bytes.subarray(to)]),
    );
    const growth = line.length + 1 - (to - from);
    this.#offsets = this.#offsets.map((offset, index) => (index < seq ? offset : offset + growth));
    this.#badHeaders.delete(seq);
    this.#length = this.#lastFinished();
    return true;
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
    for (let seq = this.length + 1; seq <= last; seq++) {
      this.files.removePayload(seq);
      this.#badHeaders.delete(seq);
      this.#badContents.delete(seq);
    }
  }

  #countFinished(bytes: Buffer): number {
    const tail = bytes.subarray(this.#offset(this.received));
    // A crash can leave part of a line. A whole record with a changed line end is damage, and must not pass for that.
    if (tail.length > 0 && 'header' in this.#decode(tail.subarray(0, -1))) {
      this.#offsets.push(bytes.length);
      return this.received;
    }
    return this.#lastFinished();
  }

  #lastFinished(): number {
    for (let seq = this.received; seq > 0; seq--) {
      const event = this.#decode(this.#line(seq).subarray(0, -1));
      if (!('header' in event && event.header.more)) return seq;
    }
    return 0;
  }

  /** Events up to `known` that the file no longer has count as damaged. */
  #survey(known: number): void {
    if (!this.owner) return;
    const { offsets, damaged } = surveyHeaders(this.files.readHeaders(), this.id, this.owner.decode);
    while (offsets.length <= known) damaged.push(offsets.push(offsets.at(-1) as number) - 1);
    this.#offsets = offsets;
    this.#badHeaders = new Set(damaged);
    this.#length = this.#lastFinished();
  }

  #check(seq: number): ReturnType<RecordDecoder> {
    const line = this.#line(seq);
    const event = this.#decode(line.subarray(0, -1));
    if ('fault' in event) return event;
    if (line.at(-1) !== lineEnd) return { fault: 'its line end is changed' };
    const { header } = event;
    const isInPlace = header.log === this.id && header.seq === seq;
    return isInPlace ? event : { fault: `event ${header.seq} of log ${header.log} stands in its place` };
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
      else if (this.#badHeaders.size === 0) this.#survey(this.received);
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
    const cause = `Cannot trust event ${seq} of log ${this.id}: ${fault}`;
    return new ShenasError('corrupt', `${cause}. ${this.owner ? damageCure : ownerCure}`);
  }
}

function readOwner(files: LogFiles): Chain['owner'] {
  const file = files.readOwner();
  const key = /[0-9a-f]{64}/.exec(file.toString())?.[0];
  if (!key || !file.equals(publicKeyToOwnerFile(key))) return null;
  return { key, device: publicKeyToDeviceId(key), decode: createRecordDecoder(key) };
}
