/**
 * A package is a gzipped ustar archive of plain files, each at `package/<name>`. There are no subfolders, links,
 * dotfiles or extension headers, and no two names differ only in case. It is read in memory: no path from an
 * archive reaches the file system before it has passed `isPackageFileName`.
 */
import { gunzipSync, gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { hasCode, messageOf, ShenasError, type ErrorKind } from '../errors.ts';
import { limits, sizeText } from './limits.ts';

export type PackageFiles = Map<string, Buffer>;

const block = 512;
const prefix = 'package/';
/** The time that npm gives every file, so that equal files make equal archives. */
const fixedTime = new Date('1985-10-26T08:15:00Z');
const gzipSystemOffset = 9;
const windowsDevice = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

export function isPackageFileName(name: string): boolean {
  return name.length <= 90 && /^[\w-]+(\.[\w-]+)*$/.test(name) && !windowsDevice.test(name);
}

export function packArchive(files: PackageFiles): Buffer {
  const blocks = [...files]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .flatMap(([name, content]) => {
      const header = Buffer.alloc(block);
      const path = prefix + name;
      new Header({ path, type: 'File', mode: 0o644, size: content.length, mtime: fixedTime }).encode(header);
      return [header, content, Buffer.alloc(padded(content.length) - content.length)];
    });
  const archive = gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * block)]), { level: 9 });
  archive[gzipSystemOffset] = 0xff;
  return archive;
}

/** `subject` names the package in messages. */
export function unpackArchive(archive: Buffer, subject: string): PackageFiles {
  const refusal = (fault: string, kind: ErrorKind = 'invalid'): ShenasError =>
    new ShenasError(kind, `The archive of ${subject} ${fault}. Its publisher has to correct it.`);
  if (archive.length > limits.archiveBytes) {
    throw refusal(`is larger than the limit of ${sizeText(limits.archiveBytes)}`, 'limit');
  }
  let tar: Buffer;
  try {
    tar = gunzipSync(archive, { maxOutputLength: limits.unpackedBytes });
  } catch (error) {
    if (!hasCode(error, 'ERR_BUFFER_TOO_LARGE')) throw refusal(`is not a .tgz file (${messageOf(error)})`);
    throw refusal(`unpacks past the limit of ${sizeText(limits.unpackedBytes)}`, 'limit');
  }

  const files: PackageFiles = new Map();
  const lowerCaseNames = new Set<string>();
  for (let offset = 0; ;) {
    const header = readHeader(tar, offset);
    if (header?.nullBlock) {
      if (tar.subarray(offset).some((byte) => byte !== 0)) throw refusal('holds data after its end');
      return files;
    }
    const { path = '', size = 0 } = header ?? {};
    const start = offset + block;
    if (!header?.cksumValid || start + size > tar.length) throw refusal('is damaged or cut short');
    offset = start + padded(size);
    if (header.type === 'Directory' && path === prefix) continue;

    const fault = faultOfEntry(header.type, path);
    if (fault) throw refusal(`holds ${fault}: ${JSON.stringify(path)}`);
    const name = path.slice(prefix.length);
    if (lowerCaseNames.has(name.toLowerCase())) throw refusal(`holds ${name} twice`);
    if (files.size === limits.files) throw refusal(`holds more than ${limits.files} files`, 'limit');
    lowerCaseNames.add(name.toLowerCase());
    files.set(name, tar.subarray(start, start + size));
  }
}

function readHeader(tar: Buffer, offset: number): Header | null {
  try {
    return new Header(tar, offset);
  } catch {
    return null;
  }
}

function faultOfEntry(type: string, path: string): string | null {
  if (type === 'Link' || type === 'SymbolicLink') return 'a link, which could lead out of its folder';
  if (type !== 'File') return `an entry that is not a plain file (${type})`;
  if (!path.startsWith(prefix) || path.split(/[/\\]/).includes('..')) return 'a path that leaves its folder';
  return isPackageFileName(path.slice(prefix.length)) ? null : 'a subfolder, a dotfile or an unusable name';
}

function padded(size: number): number {
  return Math.ceil(size / block) * block;
}
