import { open } from 'node:fs/promises';
import { InputError } from '../../../lib/sdk/input-error.ts';
import { createSerial } from '../../../lib/serial.ts';

export interface OpenFile {
  size: number;
  /** Fills `into`, which must not reach past the end. */
  read(into: Uint8Array, position: number): Promise<void>;
  /** Throws if the file proves damaged, so nothing made of its bytes counts until then. */
  close(): Promise<void>;
}

export async function openOnDisk({ path, size }: { path: string; size: number }): Promise<OpenFile> {
  const file = await open(path);
  return {
    size,
    async read(into, position) {
      for (let at = 0; at < into.length;) {
        const { bytesRead } = await file.read(into, at, into.length - at, position + at);
        if (bytesRead === 0) throw changed();
        at += bytesRead;
      }
    },
    close: () => file.close(),
  };
}

/** One pass in order is served as it unpacks, and never touches the disk. Any other read needs the unpacked file. */
export function openPacked(
  { size, chunks }: { size: number; chunks: AsyncIterable<Uint8Array> },
  openUnpacked: () => Promise<OpenFile>,
): OpenFile {
  const inTurn = createSerial();
  const pass = chunks[Symbol.asyncIterator]();
  let unread: Uint8Array = new Uint8Array();
  let reached = 0;
  let unpacked: Promise<OpenFile> | undefined;
  let failure: unknown;

  async function readNext(into: Uint8Array): Promise<void> {
    for (let at = 0; at < into.length;) {
      if (unread.length === 0) unread = (await pass.next()).value;
      if (!unread) throw changed();
      const piece = unread.subarray(0, into.length - at);
      into.set(piece, at);
      unread = unread.subarray(piece.length);
      at += piece.length;
    }
    reached += into.length;
  }

  return {
    size,
    read: (into, position) =>
      inTurn(async () => {
        if (failure) throw failure;
        if (position !== reached) unpacked ??= openUnpacked();
        try {
          await (unpacked ? (await unpacked).read(into, position) : readNext(into));
        } catch (error) {
          throw (failure = error);
        }
      }),
    close: () =>
      inTurn(async () => {
        await unpacked?.then((file) => file.close()).catch(() => undefined);
        // The checksum comes last. Unpacking to disk has checked it already.
        if (unpacked || failure) await pass.return?.();
        else while (!(await pass.next()).done);
        if (failure) throw failure;
      }),
  };
}

function changed(): InputError {
  return new InputError('It changed while it was read', 'Import it again');
}
