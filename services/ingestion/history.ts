import { existsSync } from 'node:fs';
import { open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { importRun, type ImportRun } from '../../lib/contracts/ingestion.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';

const format = 1;
const newline = 0x0a;

const record = z.object({ format: z.literal(format), finishedAt: z.iso.datetime(), run: importRun });
export type PastImport = z.infer<typeof record>;

export interface History {
  /** A run that is there already is replaced, and keeps its place. One call at a time. */
  append(run: ImportRun, finishedAt: Date): Promise<void>;
  find(id: string): Promise<ImportRun | null>;
  /** Newest first. */
  list(): Promise<PastImport[]>;
}

/** Runs, one JSON line each. Past `limitBytes`, the oldest go until half of that is left. */
export function historyIn(folder: string, limitBytes = 8 * 1024 * 1024): History {
  const path = join(folder, 'imports.ndjson');

  async function read(containing = ''): Promise<PastImport[]> {
    if (!existsSync(path)) return [];
    const lines = (await readFile(path, 'utf8')).split('\n').filter((line) => line.includes(containing));
    const pastById = new Map(lines.flatMap(parseLine).map((past) => [past.run.id, past]));
    return [...pastById.values()].toReversed();
  }

  async function trim(): Promise<void> {
    const kept: string[] = [];
    let bytes = 0;
    for (const past of await read()) {
      const line = `${JSON.stringify(past)}\n`;
      bytes += Buffer.byteLength(line);
      if (bytes > limitBytes / 2 && kept.length > 0) break;
      kept.push(line);
    }
    writeFileDurably(path, kept.toReversed().join(''));
  }

  return {
    async append(run, finishedAt) {
      // A question quotes the file's rows, which must not outlast their forgetting.
      const files = run.files.map(({ question: _question, ...outcome }) => outcome);
      const line = JSON.stringify({ format, finishedAt, run: { ...run, files } });
      if ((await appendLine(path, line)) > limitBytes) await trim();
    },
    find: async (id) => (await read(id)).find(({ run }) => run.id === id)?.run ?? null,
    list: () => read(),
  };
}

/** Returns the file's new size. */
async function appendLine(path: string, line: string): Promise<number> {
  const file = await open(path, 'a+', 0o600);
  try {
    // A crash can leave half a line, which must not swallow this one.
    const { size } = await file.stat();
    const last = Buffer.of(newline);
    if (size > 0) await file.read(last, 0, 1, size - 1);
    await file.appendFile(`${last[0] === newline ? '' : '\n'}${line}\n`);
    await file.datasync();
    return (await file.stat()).size;
  } finally {
    await file.close();
  }
}

/** Nothing for a torn line, or one of another format. */
function parseLine(line: string): PastImport[] {
  try {
    return [record.parse(JSON.parse(line))];
  } catch {
    return [];
  }
}
