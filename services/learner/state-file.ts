import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { ShenasError } from '../../lib/errors.ts';

export interface StateFile<Content> {
  /** Null before the first write. */
  read(): Content | null;
  write(content: Content): void;
}

/** `loss` finishes the sentence "Move it away: ...". */
export function stateFile<Content extends { format: number }>(
  path: string,
  schema: z.ZodType<Content>,
  loss: string,
): StateFile<Content> {
  return {
    read() {
      if (!existsSync(path)) return null;
      try {
        return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
      } catch (cause) {
        const message = `${path} is damaged, or from a newer release. Move it away: ${loss}.`;
        throw new ShenasError('corrupt', message, { cause });
      }
    },
    write(content) {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      writeFileDurably(path, JSON.stringify(content));
    },
  };
}
