import { randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { readdir, realpath, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../../lib/sdk/input-error.ts';
import { failed, skipped } from '../outcomes.ts';
import { archiveKind, gunzipped, openZip } from './archives.ts';
import type { Found, Source } from './found.ts';

/** For one input, over all of the archives inside it. */
export const archiveLimits = { depth: 4, entries: 250_000, unpackedBytes: 32 * 2 ** 30 };

export interface WalkSurroundings {
  workFolder: string;
  /** Passed over inside a folder: it changes during the import, and holds no exports. */
  homeFolder: string;
  signal?: AbortSignal;
  limits?: typeof archiveLimits;
}

interface Walk extends WalkSurroundings {
  left: typeof archiveLimits;
  visitedFolders: Set<string>;
}

const headBytes = 64 * 1024;
const litter = /^(\.DS_Store|__MACOSX|Thumbs\.db|desktop\.ini|\._.*)$/is;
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
  const { name, baseName } = source;
  let unpacked: string | undefined;
  async function onDisk(): Promise<{ path: string; size: number }> {
    const path = source.path ?? (unpacked ??= join(state.workFolder, randomUUID()));
    if (unpacked) await unpack(state, source, unpacked);
    return { path, size: (await stat(path)).size };
  }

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
    if (kind === 'gzip') yield* walkSource(state, gunzipped(source), depth + 1, namedDirectly);
    else if (kind === 'zip') yield* walkZip(state, (await onDisk()).path, name, depth + 1);
    else yield { name, baseName, namedDirectly, head, onDisk };
  } catch (error) {
    yield failed(name, error);
  } finally {
    if (unpacked) await rm(unpacked, { force: true });
  }
}

async function* walkZip(state: Walk, path: string, name: string, depth: number): AsyncIterable<Found> {
  const zip = await openZip(path, name, state.left.entries);
  state.left.entries -= zip.files.length;
  try {
    for (const file of zip.files) {
      if (file.innerPath.split('/').some((part) => litter.test(part)))
        yield skipped(file.name, `${litterReason}.`);
      else yield* walkSource(state, file, depth, false);
    }
  } finally {
    zip.close();
  }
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

/** Counts the bytes as they come, since an archive can lie about its sizes. */
async function unpack({ left, signal }: Walk, source: Source, path: string): Promise<void> {
  async function* counted(): AsyncIterable<Uint8Array> {
    for await (const chunk of source.chunks()) {
      left.unpackedBytes -= chunk.length;
      if (left.unpackedBytes < 0) {
        throw new InputError(
          'The archive unpacks to too much data',
          'Unpack it yourself and import the folder',
        );
      }
      yield chunk;
    }
  }
  await pipeline(counted, createWriteStream(path, { highWaterMark: 2 ** 20 }), { signal });
}
