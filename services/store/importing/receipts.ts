/**
 * What this device remembers of its imports beside the log: a folder for each, named by its id.
 *
 *   receipt.json              {format, undone}
 *   <table>.<uuid>.parquet    its claims (claims.ts), until it is undone
 */
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { syncFolder, writeFileDurably } from '../../../lib/durable-file.ts';
import { ShenasError } from '../../../lib/errors.ts';

export interface ClaimFile {
  run: string;
  table: string;
  path: string;
}

export interface Receipts {
  /** Starts the run's receipt, or adds to it. The staged claims are copied. */
  keep(run: string, claims: Omit<ClaimFile, 'run'>[]): void;
  runs(): string[];
  isUndone(run: string): boolean;
  claims(): ClaimFile[];
  markUndone(run: string): void;
}

const receiptFile = z.object({ format: z.literal(1), undone: z.boolean() });
const isRun = (name: string): boolean => z.uuid().safeParse(name).success;

export function receiptsIn(folder: string): Receipts {
  const pathOf = (run: string): string => join(folder, run, 'receipt.json');
  const write = (run: string, undone: boolean): void =>
    writeFileDurably(pathOf(run), JSON.stringify({ format: 1, undone }));
  const runs = (): string[] =>
    existsSync(folder) ? readdirSync(folder).filter((run) => isRun(run) && existsSync(pathOf(run))) : [];
  const claimsOf = (run: string): ClaimFile[] =>
    readdirSync(join(folder, run)).flatMap((name) => {
      const table = /^(raw\.\w+)\.[\w-]+\.parquet$/.exec(name)?.[1];
      return table ? [{ run, table, path: join(folder, run, name) }] : [];
    });

  return {
    runs,
    claims: () => runs().flatMap(claimsOf),
    keep(run, claims) {
      if (!isRun(run)) throw new ShenasError('invalid', `"${run}" cannot name a receipt. Use a UUID.`);
      if (!existsSync(pathOf(run))) {
        mkdirSync(join(folder, run), { recursive: true, mode: 0o700 });
        write(run, false);
        syncFolder(folder);
      }
      for (const { table, path } of claims) {
        writeFileDurably(join(folder, run, `${table}.${randomUUID()}.parquet`), readFileSync(path));
      }
    },
    isUndone(run) {
      try {
        return receiptFile.parse(JSON.parse(readFileSync(pathOf(run), 'utf8'))).undone;
      } catch {
        const cure = 'Put it back from a backup, or delete its folder to keep that import for good';
        throw new ShenasError('corrupt', `${pathOf(run)} is damaged, or from a newer shenas. ${cure}.`);
      }
    },
    markUndone(run) {
      write(run, true);
      for (const { path } of claimsOf(run)) rmSync(path);
    },
  };
}
