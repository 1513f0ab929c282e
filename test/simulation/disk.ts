/** A home's log folder in memory, on which the power can fail in the middle of a write. */
import type { LogFiles, LogStorage } from '../../services/event-log/log-files.ts';
import type { LastAppend, OwnLog } from '../../services/event-log/own-log.ts';
import type { Random } from './random.ts';

export class PowerCut extends Error {}

export class Disk {
  /** No buffer is changed in place, so copies can share them. */
  readonly files = new Map<string, Buffer>();
  #last: LastAppend | null = null;

  /** A copy can tell that it is one, unless it is a snapshot of the whole machine. */
  copy(isSnapshot: boolean): Disk {
    const copy = new Disk();
    for (const [path, bytes] of this.files) copy.files.set(path, bytes);
    copy.#last = this.#last && !isSnapshot ? { ...this.#last, ended: true } : this.#last;
    return copy;
  }

  recall(): LastAppend | null {
    return this.#last;
  }

  remember(last: LastAppend): void {
    this.#last = last;
  }
}

/** One process's access to a disk. After a power cut, nothing that it does has any effect. */
export class Mount implements LogStorage, OwnLog {
  /** The number of writes that will still complete. */
  writesLeft = Infinity;
  isDead = false;
  readonly #disk: Disk;
  readonly #random: Random;
  readonly #staged = new Map<string, Buffer>();

  constructor(disk: Disk, random: Random) {
    this.#disk = disk;
    this.#random = random;
  }

  stage(bytes: Buffer): string {
    const name = `staged-${this.#staged.size}`;
    this.#staged.set(name, bytes);
    return name;
  }

  readStaged(name: string): Buffer {
    return this.#staged.get(name) ?? missing(name);
  }

  read(path: string): Buffer {
    return this.#disk.files.get(path) ?? missing(path);
  }

  list(): string[] {
    return [...this.#disk.files.keys()].flatMap((path) => /^(.*)\/owner$/.exec(path)?.[1] ?? []).sort();
  }

  create(id: string, owner: Buffer): void {
    this.#write(() => this.#disk.files.set(`${id}/owner`, owner).set(`${id}/headers`, Buffer.alloc(0)));
  }

  open(id: string): LogFiles {
    const { files } = this.#disk;
    const headers = `${id}/headers`;
    const payloadPath = (seq: number): string => `${id}/${seq}`;
    return {
      payloadPath,
      readOwner: () => this.read(`${id}/owner`),
      readHeaders: (range) => this.read(headers).subarray(range?.from, range?.to),
      writeHeaders: (offset, bytes) => {
        const put = (part: Buffer): unknown =>
          files.set(headers, Buffer.concat([this.read(headers).subarray(0, offset), part]));
        this.#write(
          () => put(bytes),
          () => put(bytes.subarray(0, this.#tear(bytes))),
        );
      },
      replaceHeaders: (bytes) => this.#write(() => files.set(headers, bytes)),
      readPayload: (seq) => files.get(payloadPath(seq)) ?? null,
      adoptPayload: (seq, stagedFile) => {
        const bytes = this.readStaged(stagedFile);
        this.#write(() => files.set(payloadPath(seq), bytes));
        return bytes;
      },
      removePayload: (seq) => this.#write(() => files.delete(payloadPath(seq))),
    };
  }

  readNote(name: string): string | null {
    return this.#disk.files.get(name)?.toString() ?? null;
  }

  writeNote(name: string, content: string): void {
    this.#write(() => this.#disk.files.set(name, Buffer.from(content)));
  }

  recall(): LastAppend | null {
    return this.#disk.recall();
  }

  remember(last: LastAppend): void {
    this.#write(() => this.#disk.remember(last));
  }

  newId(): string {
    return this.#random.id();
  }

  /** Anywhere, but often just around the end of a record. */
  #tear(bytes: Buffer): number {
    const anywhere = this.#random.below(bytes.length + 1);
    return this.#random.percent(50)
      ? anywhere
      : Math.max(0, bytes.indexOf('\n', anywhere)) + this.#random.below(2);
  }

  #write(whole: () => unknown, torn?: () => unknown): void {
    if (this.isDead) throw new PowerCut();
    if (this.writesLeft-- > 0) return void whole();
    this.isDead = true;
    if (torn) torn();
    else if (this.#random.percent(50)) whole();
    throw new PowerCut();
  }
}

function missing(path: string): never {
  throw new Error(`There is no file ${path}.`);
}
