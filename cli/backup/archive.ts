/**
 * A backup file is a gzipped tar, encrypted by age (age-encryption.org/v1) with a passphrase, so that
 * `age -d FILE | tar xz` opens it too. It holds `backup.json` and the kept folders of a home.
 */
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Decrypter, Encrypter } from 'age-encryption';
import { create, entries } from 'tar';
import { syncFolder } from '../../lib/durable-file.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { walk } from './snapshot.ts';

export interface Sealing {
  passphrase: string;
  signal: AbortSignal;
  /** The logarithm of scrypt's cost. 18 is age's own, and takes 256 MB. */
  workFactor?: number;
}

const signature = 'age-encryption.org/v1\n-> scrypt ';

/** The file appears whole or not at all. */
export async function writeArchive(folder: string, file: string, sealing: Sealing): Promise<void> {
  const { passphrase, signal, workFactor = 18 } = sealing;
  const encrypter = new Encrypter();
  encrypter.setPassphrase(passphrase);
  encrypter.setScryptWorkFactor(workFactor);
  const draft = `${file}.${randomUUID()}.draft`;
  try {
    const sealed = await encrypter.encrypt(pack(folder));
    await pipeline(sealed, fs.createWriteStream(draft, { flags: 'wx', mode: 0o600, flush: true }), {
      signal,
    });
    fs.renameSync(draft, file);
    syncFolder(dirname(file));
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function pack(cwd: string): ReadableStream<Uint8Array> {
  const paths = Array.from(walk(cwd), ([path]) => path);
  // Most of it is Parquet, which is compressed already.
  return create({ cwd, gzip: { level: 1 }, portable: true, noDirRecurse: true, strict: true }, paths);
}

/** Before a passphrase is asked for. */
export function assertIsArchive(file: string): void {
  const start = Buffer.alloc(signature.length);
  try {
    const descriptor = fs.openSync(file, 'r');
    try {
      fs.readSync(descriptor, start);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    throw new ShenasError('not-found', `Cannot read ${file} (${messageOf(error)}). Check the path.`);
  }
  if (start.toString() !== signature) throw notABackup(file);
}

/** Checks the passphrase and writes nothing. The function that it gives unpacks into an empty folder. */
export async function openArchive(
  file: string,
  { passphrase, signal }: Sealing,
): Promise<(folder: string) => Promise<void>> {
  const decrypter = new Decrypter();
  decrypter.addPassphrase(passphrase);
  const plain = await decrypter
    .decrypt(Readable.toWeb(fs.createReadStream(file)) as ReadableStream<Uint8Array>)
    .catch((error: unknown) => {
      if (!messageOf(error).startsWith('no identity matched')) throw damaged(file, messageOf(error));
      throw new ShenasError(
        'invalid',
        `That passphrase does not open ${file}. Nothing was changed. Try again.`,
      );
    });
  return (folder) =>
    unpack(plain, folder, signal).catch((error: unknown) => {
      signal.throwIfAborted();
      if (!(error instanceof Error && 'syscall' in error)) throw damaged(file, messageOf(error));
      const cure = 'Nothing was changed. See that the disk has room, and try again.';
      throw new ShenasError('invalid', `Cannot unpack ${file} (${error.message}). ${cure}`);
    });
}

async function unpack(plain: ReadableStream<Uint8Array>, folder: string, signal: AbortSignal): Promise<void> {
  for await (const entry of entries(plain, { strict: true })) {
    const { type, path } = entry;
    const target = join(folder, path);
    if (path.split(/[/\\]/).includes('..') || (type !== 'File' && type !== 'Directory')) {
      throw new Error(`${JSON.stringify(path)} is not a plain file of a home`);
    }
    fs.mkdirSync(type === 'File' ? dirname(target) : target, { recursive: true, mode: 0o700 });
    if (type === 'File') await fs.promises.writeFile(target, entry.body, { flag: 'wx', mode: 0o600, signal });
  }
}

export function notABackup(file: string): ShenasError {
  return new ShenasError(
    'invalid',
    `${file} is not a shenas backup. Name a file that \`shenasctl backup\` wrote.`,
  );
}

export function damaged(file: string, fault: string): ShenasError {
  const cure = 'Nothing was changed. Copy it here again, or use another backup.';
  return new ShenasError('corrupt', `${file} is damaged or cut short (${fault}). ${cure}`);
}
