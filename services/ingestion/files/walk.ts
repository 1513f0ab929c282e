import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { readdir, realpath, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../../lib/sdk/input-error.ts';
import { failed, skipped } from '../outcomes.ts';
import { archiveKind, gunzipped, openZip } from './archives.ts';
import type { Found, FoundFile, Source } from './found.ts';
import {
  allowedBytes,
  archiveLimits,
  packedTooTightly,
  unpackYourself,
  type ArchiveLimits,
} from './limits.ts';
import { openOnDisk, openPacked, type OpenFile } from './open-file.ts';

export interface WalkSurroundings {
  workFolder: string;
  /** Passed over inside a folder: it changes during the import, and holds no exports. */
  homeFolder: string;
  signal?: AbortSignal;
  limits?: ArchiveLimits;
}

interface Walk extends WalkSurroundings {
  left: ArchiveLimits;
  /** What the archives within the file in hand may still hold. Layers would else multiply the ratio. */
  roomBytes: number;
  visitedFolders: Set<string>;
}

const headBytes = 64 * 1024;
const litter =
  /^(\.DS_Store|__MACOSX|Thumbs\.db|desktop\.ini|\._.*|~\$.*\.xls\w?|\.~lock\..*#|.*:Zone\.Identifier)$/is;
const litterReason = "It is an operating system's own file, with nothing to import";

/** Every file in a file, folder or archive, in order of name. A fault costs only the file that has it. */
export async function* walk(
  { path, name }: { path: string; name: string },
  surroundings: WalkSurroundings,
): AsyncIterable<Found> {
  const state: Walk = {
    ...surroundings,
    homeFolder: await realpath(surroundings.homeFolder),
    left: { ...(surroundings.limits ?? archiveLimits) },
    roomBytes: 0,
    visitedFolders: new Set(),
  };
  yield* walkPath(state, path, name, true);
}

async function* walkPath(
  state: Walk,
  path: string,
  name: string,
  namedDirectly: boolean,
): AsyncIterable<Found> {
  const baseName = name.split(/[/\\]/).findLast(Boolean) ?? name;
  try {
    if (litter.test(baseName)) {
      if (namedDirectly) throw new InputError(litterReason, 'Import the export itself');
      yield skipped(name, `${litterReason}.`);
      return;
    }
    const stats = await stat(path);
    if (stats.isDirectory()) yield* walkFolder(state, await realpath(path), name, namedDirectly);
    else if (stats.isFile()) {
      const source = { name, baseName, path, chunks: () => createReadStream(path) };
      state.roomBytes = allowedBytes(stats.size, state.left);
      yield* walkSource(state, source, 0, namedDirectly);
    } else throw new InputError('It is not a regular file', 'Save its contents to a file and import that');
  } catch (error) {
    yield failed(name, error);
  }
}

async function* walkFolder(
  state: Walk,
  path: string,
  name: string,
  namedDirectly: boolean,
): AsyncIterable<Found> {
  if (state.visitedFolders.has(path))
    yield skipped(name, 'A link leads to this folder twice; it is read once.');
  else if (path === state.homeFolder && !namedDirectly) yield skipped(name, "It is shenas's own folder.");
  else {
    state.visitedFolders.add(path);
    const prefix = name.replace(/[/\\]+$/, '');
    for (const child of (await readdir(path)).toSorted()) {
      yield* walkPath(state, join(path, child), `${prefix}/${child}`, false);
    }
  }
}

async function* walkSource(
  state: Walk,
  source: Source,
  depth: number,
  namedDirectly: boolean,
): AsyncIterable<Found> {
  const { name, baseName, statedSize } = source;
  const chunks = countedChunks(state, source);
  let unpacked: string | undefined;
  let unpacking: Promise<void> | undefined;
  async function onDisk(): Promise<{ path: string; size: number }> {
    const path = source.path ?? (unpacked ??= join(state.workFolder, randomUUID()));
    if (unpacked) await (unpacking ??= pipeline(chunks, createWriteStream(path, { highWaterMark: 2 ** 20 })));
    return { path, size: (await stat(path)).size };
  }
  const openWhole = async (): Promise<OpenFile> => openOnDisk(await onDisk());
  const open = async (): Promise<OpenFile> =>
    statedSize === undefined || unpacked
      ? openWhole()
      : openPacked({ size: statedSize, chunks: chunks() }, openWhole);

  try {
    const head = await readHead(source);
    if (head.length === 0) throw new InputError('The file is empty', 'Download or export it again');
    const kind = archiveKind(head);
    if (kind && depth >= state.left.depth) {
      throw new InputError(
        `It lies inside ${depth} other archives`,
        'Unpack the outer ones and import the folder',
      );
    }
    const file = { name, baseName, namedDirectly, head, onDisk, open };
    if (kind === 'gzip') yield* walkSource(state, gunzipped(source, state.left), depth + 1, namedDirectly);
    else if (kind === 'zip') yield* walkZip(state, file, depth + 1);
    else yield file;
  } catch (error) {
    yield failed(name, error);
  } finally {
    if (unpacked) await rm(unpacked, { force: true });
  }
}

async function* walkZip(state: Walk, whole: FoundFile, depth: number): AsyncIterable<Found> {
  const zip = await openZip((await whole.onDisk()).path, whole.name, state.left.entries);
  state.left.entries -= zip.files.length;
  try {
    takeRoom(state, zip.statedBytes);
    if (zip.isWorkbook) return yield whole;
    for (const file of zip.files) {
      if (file.innerPath.split('/').some((part) => litter.test(part)))
        yield skipped(file.name, `${litterReason}.`);
      else yield* walkSource(state, file, depth, false);
    }
  } finally {
    zip.close();
  }
}

function takeRoom(state: Walk, bytes: number): void {
  if (bytes > state.roomBytes) throw packedTooTightly(state.left);
  state.roomBytes -= bytes;
}

async function readHead(source: Source): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of source.chunks()) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= headBytes) break;
  }
  return Buffer.concat(chunks, Math.min(length, headBytes));
}

/** Counts the bytes as they first come, since an archive can lie about its sizes. */
function countedChunks(state: Walk, source: Source): () => AsyncIterable<Uint8Array> {
  let counted = 0;
  return async function* () {
    let reached = 0;
    for await (const chunk of source.chunks()) {
      state.signal?.throwIfAborted();
      reached += chunk.length;
      const fresh = Math.max(0, reached - counted);
      counted += fresh;
      state.left.unpackedBytes -= fresh;
      if (state.left.unpackedBytes < 0)
        throw new InputError('The archive unpacks to too much data', unpackYourself);
      if (source.statedSize === undefined) takeRoom(state, fresh);
      yield chunk;
    }
  };
}
