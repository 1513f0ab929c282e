/** What the person said about one file holds for the next that has its shape, such as a bank's next statement. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { importAnswers } from '../../lib/contracts/import-options.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';
import type { ImportOptions } from '../../lib/sdk/import-options.ts';
import { InputError } from '../../lib/sdk/input-error.ts';

type Answers = z.infer<typeof importAnswers>;

export interface Asking {
  stateFolder: string;
  pipeName: string;
  options: ImportOptions;
  /** False in a dry run. */
  remember: boolean;
  note(text: string): void;
}

export interface FileReader<Read> {
  shape(): Promise<string | undefined>;
  /** Runs the pipe afresh and stores nothing. */
  read(options: ImportOptions): Promise<Read>;
  /** Equal for two reads that gave the same rows. */
  digest(read: Read): Promise<string>;
  discard(read: Read): Promise<void>;
}

const format = 1;
const mostShapes = 500;
const memory = z.object({
  format: z.literal(format),
  /** Oldest first. A shape is hashed, since headings tell what a person tracks. */
  shapes: z.array(z.object({ pipe: z.string(), shape: z.string(), answers: importAnswers })),
});

export async function withRememberedAnswers<Read>(
  { stateFolder, pipeName, options, remember, note }: Asking,
  reader: FileReader<Read>,
): Promise<Read> {
  const path = join(stateFolder, 'import-answers.json');
  const shapes = readShapes(path);
  const given = importAnswers.keyof().options.filter((name) => options[name] !== undefined);
  const matters = given.length > 0 || shapes.some(({ pipe }) => pipe === pipeName);
  const described = matters ? await reader.shape() : undefined;
  if (described === undefined) return reader.read(options);

  const shape = createHash('sha256').update(described).digest('hex');
  const known = shapes.find((each) => each.pipe === pipeName && each.shape === shape);
  const earlier: Answers = known?.answers ?? {};
  const read = await reader.read(filledIn(options, earlier));
  const taken = filledIn(options, earlier).remembered.map((name) => `${toFlag(name)} ${earlier[name]}`);
  if (taken.length > 0)
    note(`Took ${taken.join(' ')}, as for an earlier file of this shape; another answer replaces that.`);

  // A flag covers a whole folder, so it says something about this shape only if it changed the rows.
  const learned: Answers = {};
  for (const name of remember ? given : []) {
    if (options[name] === earlier[name]) continue;
    if (await differs(reader, read, filledIn({ ...options, [name]: undefined }, earlier)))
      Object.assign(learned, { [name]: options[name] });
  }
  if (Object.keys(learned).length === 0) return read;
  const entry = { pipe: pipeName, shape, answers: { ...earlier, ...learned } };
  const kept = [...shapes.filter((each) => each !== known), entry].slice(-mostShapes);
  writeFileDurably(path, JSON.stringify({ format, shapes: kept }));
  note(`Remembered ${Object.keys(learned).map(toFlag).join(' and ')} for the next file of this shape.`);
  return read;
}

function filledIn(
  options: ImportOptions,
  earlier: Answers,
): Omit<ImportOptions, 'remembered'> & { remembered: (keyof Answers)[] } {
  const remembered = importAnswers.keyof().options.filter((name) => earlier[name] && !options[name]);
  return { ...options, ...Object.fromEntries(remembered.map((name) => [name, earlier[name]])), remembered };
}

async function differs<Read>(reader: FileReader<Read>, read: Read, options: ImportOptions): Promise<boolean> {
  try {
    const other = await reader.read(options);
    const [a, b] = [await reader.digest(read), await reader.digest(other)];
    await reader.discard(other);
    return a !== b;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

/** Answers that cannot be read are simply asked for again. */
function readShapes(path: string): z.infer<typeof memory>['shapes'] {
  if (!existsSync(path)) return [];
  const text = readFileSync(path, 'utf8');
  try {
    return memory.parse(JSON.parse(text)).shapes;
  } catch {
    return [];
  }
}

function toFlag(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
