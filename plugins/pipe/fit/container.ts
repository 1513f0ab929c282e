import { InputError } from '@shenas/sdk';

const signature = '.FIT';
const signatureOffset = 8;
const shortestHeader = 12;
const mostParts = 10_000;
const checksumSize = 2;
const copyAgain = 'Copy it from the device or export it again';

const crcByByte = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xa001 : crc >>> 1;
  return crc;
});

/** CRC-16/ARC, which is zero over bytes that end in their own checksum. */
function crc16(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) crc = (crc >>> 8) ^ (crcByByte[(crc ^ byte) & 0xff] ?? 0);
  return crc;
}

export function damaged(detail: string): InputError {
  return new InputError(`The FIT file is damaged: ${detail}`, copyAgain);
}

function truncated(detail: string): InputError {
  return new InputError(`The FIT file is truncated: ${detail}`, copyAgain);
}

export function startsWithFitHeader(bytes: Uint8Array): boolean {
  const found = String.fromCharCode(...bytes.subarray(signatureOffset, signatureOffset + signature.length));
  const headerSize = bytes[0] ?? 0;
  // The upper bound keeps out text that happens to have ".FIT" there.
  return found === signature && headerSize >= shortestHeader && headerSize < 0x20;
}

/** Where one part's records lie in the file. */
export interface Part {
  start: number;
  end: number;
}

/** A file is one or more parts end to end, each with a header and a checksum. All are checked here. */
export function splitIntoParts(bytes: Uint8Array): Part[] {
  if (bytes.length === 0) throw new InputError('The file is empty', copyAgain);
  const parts: Part[] = [];
  let offset = 0;
  do {
    const part = checkPart(bytes, offset);
    if (parts.push(part) > mostParts) throw damaged('it chains more than 10,000 parts');
    offset = part.end + checksumSize;
  } while (!bytes.subarray(offset).every(isPadding));
  return parts;
}

/** Devices fill the last block of flash memory with one of these. */
function isPadding(byte: number): boolean {
  return byte === 0x00 || byte === 0xff;
}

function checkPart(bytes: Uint8Array, offset: number): Part {
  const rest = bytes.subarray(offset);
  if (rest.length < shortestHeader) throw truncated(`it ends inside the header at byte ${offset}`);
  if (!startsWithFitHeader(rest)) {
    if (offset > 0) throw damaged(`what follows byte ${offset} is not FIT data`);
    throw new InputError('This is not a FIT file', 'Choose a .fit file from the device or its export');
  }
  const header = new DataView(rest.buffer, rest.byteOffset, shortestHeader);
  const headerSize = header.getUint8(0);
  const dataSize = header.getUint32(4, true);
  const size = headerSize + dataSize + checksumSize;
  if (rest.length < size) throw truncated(`it has ${bytes.length} of ${offset + size} bytes`);

  if (!checksumMatches(rest.subarray(0, size), headerSize)) {
    if (dataSize > 0) throw damaged(`the checksum at byte ${offset + size - checksumSize} does not match`);
    throw new InputError(
      'The FIT file was never finished: its header gives no length',
      'Save the recording on the device and copy it again, or use a FIT repair tool',
    );
  }
  return { start: offset + headerSize, end: offset + headerSize + dataSize };
}

function checksumMatches(part: Uint8Array, headerSize: number): boolean {
  if (crc16(part) === 0) return true;
  // Some writers that give the header no checksum of its own also leave it out of the final one.
  const headerUnchecked = part.subarray(shortestHeader, headerSize).every((byte) => byte === 0);
  return headerUnchecked && crc16(part.subarray(headerSize)) === 0;
}
