import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { crc32, createGunzip, createInflateRaw } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { messageOf } from '../../../lib/errors.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { Source } from './found.ts';
import { allowedBytes, packedTooTightly, unpackYourself, type ArchiveLimits } from './limits.ts';

const fetchAgain = 'Download or export it again';
const [stored, deflated] = [0, 8];
const readableMethods = new Set([stored, deflated]);
/** With zlib's 16 KB, handing pieces between threads takes longer than unpacking them. */
const chunkSize = 256 * 1024;
const workbookPart = /^xl\/workbook\d*\.xml$/i;
/** Other office documents are zips too, and a list of their insides would help nobody. */
const officeMarkers = new Set(['[Content_Types].xml', 'META-INF/manifest.xml']);

export function archiveKind(head: Uint8Array): 'zip' | 'gzip' | null {
  const magic = Buffer.from(head.subarray(0, 4)).toString('hex');
  if (magic === '504b0304' || magic === '504b0506') return 'zip';
  return magic.startsWith('1f8b08') ? 'gzip' : null;
}

/** A gzip states no size that can be trusted, so it is measured as it unpacks. */
export function gunzipped(source: Source, limits: ArchiveLimits): Source {
  return {
    name: source.name,
    baseName: source.baseName.replace(/\.gz$/i, ''),
    async *chunks() {
      const gunzip = createGunzip({ chunkSize });
      let bytes = 0;
      try {
        // The pipeline hands any failure to its last stream, and so to this loop.
        for await (const chunk of pipeline(source.chunks(), gunzip, () => undefined)) {
          bytes += chunk.length;
          if (bytes > allowedBytes(gunzip.bytesWritten, limits)) throw packedTooTightly(limits);
          yield chunk;
        }
      } catch (error) {
        throw damaged(error);
      }
    },
  };
}

export interface Zip {
  /** Sorted. `innerPath` is only ever shown, so one such as `../x` can do no harm. */
  files: (Source & { innerPath: string })[];
  /** As the zip states it. Reading an entry fails as soon as it proves larger. */
  statedBytes: number;
  /** An xlsx, which a pipe reads whole. */
  isWorkbook: boolean;
  close(): void;
}

export async function openZip(path: string, name: string, maxEntries: number): Promise<Zip> {
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  const zip = await yauzl.openPromise(path, options).catch((error: unknown) => {
    throw new InputError(`The zip is truncated or damaged (${firstSentence(error)})`, fetchAgain);
  });
  try {
    if (zip.entryCount > maxEntries) throw new InputError('It holds too many files', unpackYourself);
    const entries = (await Array.fromAsync(zip.eachEntry()))
      .map((entry) => ({ entry, innerPath: entryPath(entry) }))
      .filter(({ innerPath }) => !innerPath.endsWith('/'))
      .toSorted((a, b) => Number(a.innerPath > b.innerPath) - Number(a.innerPath < b.innerPath));
    if (entries.length > 0 && entries.every(({ entry }) => entry.isEncrypted())) throw encrypted();
    const isWorkbook = entries.some(({ innerPath }) => workbookPart.test(innerPath));
    if (!isWorkbook && entries.some(({ innerPath }) => officeMarkers.has(innerPath))) {
      throw new InputError(
        'It is an office document, but not an xlsx workbook',
        'Save it as CSV or xlsx and import that',
      );
    }
    const files = entries.map(({ entry, innerPath }) => ({
      name: `${name}/${innerPath}`,
      baseName: innerPath.slice(innerPath.lastIndexOf('/') + 1),
      innerPath,
      statedSize: entry.uncompressedSize,
      chunks: () => checkedChunks(path, zip, entry),
    }));
    const statedBytes = entries.reduce((sum, { entry }) => sum + entry.uncompressedSize, 0);
    return { files, statedBytes, isWorkbook, close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw damaged(error);
  }
}

function entryPath({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  // macOS writes UTF-8 names without the flag that says so.
  if (isUtf8(fileNameRaw)) return fileNameRaw.toString().replaceAll('\\', '/');
  return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
}

async function* checkedChunks(path: string, zip: ZipFile, entry: Entry): AsyncIterable<Uint8Array> {
  if (entry.isEncrypted()) throw encrypted();
  if (!readableMethods.has(entry.compressionMethod)) {
    throw new InputError('The zip packs it in a way that shenas cannot read', unpackYourself);
  }
  let [checksum, bytes] = [0, 0];
  try {
    // yauzl's own stream throws past every handler if it is given up while a read of another is under way.
    const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const range = { start, end: start + entry.compressedSize - 1 };
    const packed = entry.compressedSize > 0 ? createReadStream(path, range) : Readable.from([]);
    const options = { chunkSize: Math.min(chunkSize, entry.uncompressedSize + 64) };
    const chunks =
      entry.compressionMethod === stored
        ? packed
        : pipeline(packed, createInflateRaw(options), () => undefined);
    for await (const chunk of chunks) {
      bytes += chunk.length;
      if (bytes > entry.uncompressedSize) throw new Error('it is larger than the zip states');
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (bytes < entry.uncompressedSize) throw new Error('it is smaller than the zip states');
  } catch (error) {
    throw damaged(error);
  }
  if (checksum !== entry.crc32)
    throw new InputError('It is damaged: its checksum does not match', fetchAgain);
}

function encrypted(): InputError {
  return new InputError('It is encrypted', 'Unpack it with its password and import the folder');
}

function damaged(error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`It is truncated or damaged (${firstSentence(error)})`, fetchAgain);
}

function firstSentence(error: unknown): string {
  return messageOf(error).replace(/\.( .*)?$/s, '');
}
