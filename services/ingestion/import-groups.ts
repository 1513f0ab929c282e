/** A write costs about the same for one small file as for hundreds, so the files of one pipe are stored together. */
import { isDeepStrictEqual } from 'node:util';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JoinedBatch } from './raw-writer.ts';
import type { StagedBatch } from './sandbox/serve-run.ts';

/** A file that its pipe has read to the end. */
export interface ReadFile {
  pipe: Plugin;
  batches: StagedBatch[];
  /** Of its staged rows. */
  bytes: number;
}

export interface Groups<File> {
  /** Stores the file now or later, but after the earlier files of its pipe. */
  add(file: File): Promise<void>;
  flush(): Promise<void>;
}

export interface GroupSettings<File> {
  /** Stores all of the files or none. */
  store(files: File[], batches: JoinedBatch[]): Promise<void>;
  onRefused(file: File, error: unknown): Promise<void>;
  limits?: { files: number; bytes: number };
}

interface Group<File> {
  files: File[];
  batches: JoinedBatch[];
  bytes: number;
}

export function createGroups<File extends ReadFile>({
  store,
  onRefused,
  limits = { files: 500, bytes: 16 * 2 ** 20 },
}: GroupSettings<File>): Groups<File> {
  const groupByPipe = new Map<Plugin, Group<File>>();

  /** A refused write is halved until the files at fault stand alone. */
  async function storeOrSplit(files: File[]): Promise<void> {
    try {
      await store(
        files,
        files.reduce<JoinedBatch[]>((joined, { batches }) => join(joined, batches), []),
      );
    } catch (error) {
      if (isOutage(error)) throw error;
      if (files.length === 1) return onRefused(files[0] as File, error);
      await storeOrSplit(files.slice(0, files.length / 2));
      await storeOrSplit(files.slice(files.length / 2));
    }
  }

  async function flushPipe(pipe: Plugin): Promise<void> {
    const group = groupByPipe.get(pipe);
    groupByPipe.delete(pipe);
    if (group) await storeOrSplit(group.files);
  }

  return {
    async add(file) {
      const { pipe, batches, bytes } = file;
      const open = groupByPipe.get(pipe);
      const canShare = batches.every(isJoinable);
      if (open && !(canShare && open.bytes + bytes <= limits.bytes && agree(open.batches, batches))) {
        await flushPipe(pipe);
      }
      const group = groupByPipe.get(pipe) ?? { files: [], batches: [], bytes: 0 };
      groupByPipe.set(pipe, group);
      group.files.push(file);
      group.batches = join(group.batches, batches);
      group.bytes += bytes;
      if (!canShare || group.files.length >= limits.files || group.bytes >= limits.bytes)
        await flushPipe(pipe);
    },
    async flush() {
      for (const pipe of groupByPipe.keys()) await flushPipe(pipe);
    },
  };
}

/** With a service away, every later file would fail in the same way. */
export function isOutage(error: unknown): boolean {
  return error instanceof ShenasError && error.kind === 'unavailable';
}

/** Rows without a part of their key must be refused, and not borrow its type from another file. */
function isJoinable({ mode, key, declared, inferred, isEmpty }: StagedBatch): boolean {
  const isTyped = (name: string): boolean => Object.hasOwn(declared, name) || Object.hasOwn(inferred, name);
  return mode === 'merge' && (isEmpty || key.every(isTyped));
}

/** Whether each row would be stored just as it would in a write of its own. */
function agree(joined: JoinedBatch[], batches: StagedBatch[]): boolean {
  return batches.every(({ name, key, declared, inferred }) => {
    const earlier = joined.find((batch) => batch.name === name);
    if (!earlier) return true;
    const typeByColumn = new Map(Object.entries(earlier.inferred));
    return (
      isDeepStrictEqual([earlier.key, earlier.declared], [key, declared]) &&
      Object.entries(inferred).every(([column, type]) => (typeByColumn.get(column) ?? type) === type)
    );
  });
}

function join(joined: JoinedBatch[], batches: StagedBatch[]): JoinedBatch[] {
  const batchByName = new Map(joined.map((batch) => [batch.name, batch]));
  for (const { stagedFile, ...batch } of batches) {
    const earlier = batchByName.get(batch.name);
    batchByName.set(batch.name, {
      ...batch,
      inferred: { ...earlier?.inferred, ...batch.inferred },
      isEmpty: batch.isEmpty && (earlier?.isEmpty ?? true),
      stagedFiles: [...(earlier?.stagedFiles ?? []), stagedFile],
    });
  }
  return [...batchByName.values()];
}
