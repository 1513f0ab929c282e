import { crc32 } from 'node:zlib';
import { unzipSync } from 'fflate/browser';
import { InputError } from '../../input-error.ts';
import type { XmlElement } from '../../xml/element.ts';
import { readXmlText } from '../../xml/reader.ts';
import { detectEncoding } from '../text.ts';
import { assertWithin } from './limits.ts';

export interface Parts {
  /** In lower case, as are all paths here: a workbook's names ignore case. */
  paths: string[];
  /** Yields the elements named in `records`, then the root. */
  read(path: string, records?: string[]): Iterable<XmlElement>;
}

const pieceBytes = 64 * 1024;
const listingSignature = 0x02014b50;

export function damagedWorkbook(cause: string): InputError {
  return new InputError(`The workbook is damaged: ${cause}`, 'Open it, save it again, and import that');
}

/** The XML files inside a workbook. Each is unpacked when it is read, and never past its stated size. */
export function openParts(bytes: Uint8Array): Parts {
  assertWithin(bytes.length, 'packedBytes');
  const entryByPath = new Map<string, { name: string; size: number }>();
  let count = 0;
  unzip(bytes, (name, size) => {
    assertWithin(++count, 'parts');
    entryByPath.set(name.toLowerCase().replaceAll('\\', '/').replace(/^\//, ''), { name, size });
    return false;
  });
  let unpackedBytes = 0;
  return {
    paths: [...entryByPath.keys()],
    read(path, records) {
      const entry = entryByPath.get(path);
      if (!entry) throw damagedWorkbook(`it lacks ${path.slice(0, 80)}`);
      const [content] = unzip(bytes, (name, size) => {
        if (name === entry.name) assertWithin((unpackedBytes += size), 'unpackedBytes');
        return name === entry.name;
      });
      if (!content || crc32(content) !== statedChecksum(bytes, entry.name))
        throw damagedWorkbook(`the checksum of ${path.slice(0, 80)} does not match`);
      return readXmlText(decodeInPieces(content), records);
    },
  };
}

function unzip(bytes: Uint8Array, wanted: (name: string, size: number) => boolean): Uint8Array[] {
  try {
    return Object.values(
      unzipSync(bytes, { filter: ({ name, originalSize }) => wanted(name, originalSize) }),
    );
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw damagedWorkbook('it is cut off, or its zip cannot be unpacked');
  }
}

/** fflate neither checks nor tells it. In the zip's closing list, 46 bytes of facts stand before each name. */
function statedChecksum(bytes: Uint8Array, name: string): number | undefined {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = zip.lastIndexOf(name); at >= 46; at = zip.lastIndexOf(name, at - 1)) {
    const isListing = zip.readUInt32LE(at - 46) === listingSignature;
    if (isListing && zip.readUInt16LE(at - 18) === Buffer.byteLength(name)) return zip.readUInt32LE(at - 30);
  }
  return undefined;
}

function* decodeInPieces(content: Uint8Array): Generator<string> {
  const encoding = detectEncoding(content.subarray(0, pieceBytes));
  const decoder = new TextDecoder(encoding.startsWith('utf-16') ? encoding : 'utf-8');
  for (let at = 0; at < content.length; at += pieceBytes)
    yield decoder.decode(content.subarray(at, at + pieceBytes), { stream: true });
}
