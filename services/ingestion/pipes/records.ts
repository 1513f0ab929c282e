import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { writeFileDurably } from '../../../lib/durable-file.ts';
import { ShenasError } from '../../../lib/errors.ts';

type Pipe = Pick<Plugin, 'name' | 'signer' | 'addedAt'>;

/** A private file for each pipe, which a pipe of the same name from another signer does not get. */
export interface PipeRecords<Content> {
  read(pipe: Pipe): Content | null;
  write(pipe: Pipe, content: Content): void;
  remove(name: string): void;
  names(): string[];
}

const format = 1;
const envelope = z.object({ format: z.literal(format), owner: z.string(), content: z.unknown() });

export function pipeRecordsIn<Content>(folder: string, schema: z.ZodType<Content>): PipeRecords<Content> {
  const pathOf = (name: string): string => join(folder, `${name}.json`);
  return {
    read(pipe) {
      const path = pathOf(pipe.name);
      if (!existsSync(path)) return null;
      const text = readFileSync(path, 'utf8');
      try {
        const record = envelope.parse(JSON.parse(text));
        return record.owner === ownerOf(pipe) ? schema.parse(record.content) : null;
      } catch {
        // Not the parser's message, which quotes the file.
        const cure = `Run \`shenasctl pipe sign-out ${pipe.name}\` to start afresh.`;
        throw new ShenasError('corrupt', `${path} is damaged, or from a newer shenas. ${cure}`);
      }
    },
    write(pipe, content) {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      writeFileDurably(pathOf(pipe.name), JSON.stringify({ format, owner: ownerOf(pipe), content }));
    },
    remove: (name) => rmSync(pathOf(name), { force: true }),
    names: () =>
      (existsSync(folder) ? readdirSync(folder) : []).flatMap((file) => /^(.+)\.json$/.exec(file)?.[1] ?? []),
  };
}

/** Built-in pipes get a new key with each build, and a dev folder has none. The time tells of a removal. */
function ownerOf({ signer, addedAt }: Pipe): string {
  return `${signer.origin === 'repository' ? signer.fingerprint : signer.origin} ${addedAt}`;
}
