import * as fs from 'node:fs';
import { join } from 'node:path';
import { syncFolder, writeFileDurably } from '../../lib/durable-file.ts';
import { ShenasError } from '../../lib/errors.ts';

/** The storage of one log. Whatever returns has reached the disk. */
export interface LogFiles {
  readOwner(): Buffer;
  readHeaders(range?: { from: number; to: number }): Buffer;
  /** Drops whatever lies past `offset`, then appends. */
  writeHeaders(offset: number, bytes: Buffer): void;
  /** All at once. */
  replaceHeaders(bytes: Buffer): void;
  readPayload(seq: number): Buffer | null;
  /** Takes over a staged file, and returns its bytes. */
  adoptPayload(seq: number, stagedFile: string): Buffer;
  removePayload(seq: number): void;
  payloadPath(seq: number): string;
}

export interface LogStorage {
  list(): string[];
  create(id: string, owner: Buffer): void;
  open(id: string): LogFiles;
  readStaged(stagedFile: string): Buffer;
  readNote(name: NoteName): string | null;
  writeNote(name: NoteName, content: string): void;
}

/** Signed records that are held outside any chain. */
export type NoteName = 'statements' | 'forks';

/** `<folder>/<log id>/` holds `owner.json`, `headers.log` and `payloads/<seq>.parquet`. A note is `<name>.json`. */
export function createDiskStorage(folder: string): LogStorage {
  return {
    list: () =>
      fs
        .readdirSync(folder)
        .filter((name) => /^[0-9a-f]{32}$/.test(name))
        .sort(),
    create(id, owner) {
      const draft = join(folder, `${id}.draft`);
      fs.mkdirSync(join(draft, 'payloads'), { recursive: true });
      writeFileDurably(join(draft, 'owner.json'), owner);
      writeFileDurably(join(draft, 'headers.log'), '');
      fs.renameSync(draft, join(folder, id));
      syncFolder(folder);
    },
    open: (id) => openLogFiles(join(folder, id)),
    readStaged: (stagedFile) => fs.readFileSync(stagedFile),
    readNote: (name) => readIfThere(join(folder, `${name}.json`))?.toString() ?? null,
    writeNote: (name, content) => writeFileDurably(join(folder, `${name}.json`), content),
  };
}

function readIfThere(path: string): Buffer | null {
  return fs.existsSync(path) ? fs.readFileSync(path) : null;
}

function openLogFiles(folder: string): LogFiles {
  const headers = join(folder, 'headers.log');
  const payloadPath = (seq: number): string => join(folder, 'payloads', `${seq}.parquet`);
  if (!fs.existsSync(headers)) {
    throw new ShenasError('corrupt', `${headers} is missing. Put back the log folder from a backup.`);
  }
  return {
    payloadPath,
    readOwner: () => readIfThere(join(folder, 'owner.json')) ?? Buffer.alloc(0),
    readHeaders(range) {
      if (!range) return fs.readFileSync(headers);
      const bytes = Buffer.alloc(range.to - range.from);
      withFile(headers, 'r', (file) => fs.readSync(file, bytes, 0, bytes.length, range.from));
      return bytes;
    },
    writeHeaders(offset, bytes) {
      // A header must never reach the disk before the name of its payload.
      syncFolder(join(folder, 'payloads'));
      fs.truncateSync(headers, offset);
      try {
        fs.appendFileSync(headers, bytes, { flush: true });
      } catch (error) {
        // Records that got through would name payloads that the next write replaces.
        fs.truncateSync(headers, offset);
        throw error;
      }
    },
    replaceHeaders: (bytes) => writeFileDurably(headers, bytes),
    readPayload: (seq) => readIfThere(payloadPath(seq)),
    removePayload: (seq) => fs.rmSync(payloadPath(seq), { force: true }),
    adoptPayload(seq, stagedFile) {
      withFile(stagedFile, 'r+', fs.fsyncSync);
      fs.renameSync(stagedFile, payloadPath(seq));
      return fs.readFileSync(payloadPath(seq));
    },
  };
}

function withFile(path: string, flags: string, work: (descriptor: number) => unknown): void {
  const descriptor = fs.openSync(path, flags);
  try {
    work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
