import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Home } from './home.ts';
import { parseLogLine, type LogLine } from './log-lines.ts';

interface ReadOptions {
  tailBytes?: number;
  /** Picks among the lines before they are parsed. */
  choose?: (lines: string[]) => string[];
}

/** Each call gives the whole lines written since the last. */
export function logReader(
  home: Home,
  service: string,
  { tailBytes = 8_000_000, choose = (lines) => lines }: ReadOptions = {},
): () => Promise<LogLine[]> {
  const path = join(home.serviceLogs, `${service}.log`);
  let offset = 0;
  return async () => {
    if (!existsSync(path)) return [];
    await using file = await open(path);
    const { size, mtime } = await file.stat();
    if (size < offset) offset = 0;
    const start = Math.max(offset, size - tailBytes);
    const { buffer } = await file.read({ buffer: Buffer.alloc(size - start), position: start });
    const first = start > offset ? buffer.indexOf('\n') + 1 : 0;
    const end = buffer.lastIndexOf('\n') + 1;
    offset = start + end;
    const texts = buffer.toString('utf8', first, end).split('\n').filter(Boolean);
    const parsed = choose(texts).map((text) => parseLogLine(service, text));
    // A crash's plain text has no time; it sorts with the line before it.
    let time = parsed.find((line) => line.time)?.time ?? mtime.toISOString();
    for (const line of parsed) time = line.time ??= time;
    return parsed;
  };
}
