import { createReadStream, existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { importRun, type ImportRun } from '../../lib/contracts/ingestion.ts';

const format = 1;
const newline = 0x0a;

export interface History {
  append(run: ImportRun, finishedAt: Date): Promise<void>;
  find(id: string): Promise<ImportRun | null>;
}

/** Finished runs, one JSON line each. */
export function historyIn(folder: string): History {
  const path = join(folder, 'imports.ndjson');
  return {
    async append(run, finishedAt) {
      const file = await open(path, 'a+', 0o600);
      try {
        // A crash can leave half a line, which must not swallow this one.
        const { size } = await file.stat();
        const last = Buffer.of(newline);
        if (size > 0) await file.read(last, 0, 1, size - 1);
        const line = JSON.stringify({ format, finishedAt, run });
        await file.appendFile(`${last[0] === newline ? '' : '\n'}${line}\n`);
      } finally {
        await file.close();
      }
    },

    async find(id) {
      if (!existsSync(path)) return null;
      const input = createReadStream(path);
      try {
        for await (const line of createInterface({ input })) {
          const run = line.includes(id) ? lineToRun(line) : null;
          if (run?.id === id) return run;
        }
        return null;
      } finally {
        input.destroy();
      }
    },
  };
}

/** Null for a torn line, or one of another format. */
function lineToRun(line: string): ImportRun | null {
  try {
    const record = JSON.parse(line) as { format?: unknown; run?: unknown };
    return record.format === format ? importRun.parse(record.run) : null;
  } catch {
    return null;
  }
}
