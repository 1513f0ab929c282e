import type { Folder } from './folder.ts';
import type { ImportOptions } from './import-options.ts';
import type { SignInContext, SignInStep } from './sign-in.ts';

export type { ImportOptions };

/**
 * How each type is written in a row: `date` as `YYYY-MM-DD`, `timestamp` as ISO 8601 with an offset,
 * `decimal` as a string of digits (18 before the point, 10 after), `list` as an array of strings.
 */
export type ColumnType = 'text' | 'integer' | 'float' | 'decimal' | 'boolean' | 'date' | 'timestamp' | 'list';

export type Row = Record<string, unknown>;

/** Becomes the table `raw.<pipe>_<resource>`. A pipe's resources run one after another, in order. */
export interface Resource {
  name: string;
  /** The fields that identify a row on every device, such as `id` or `user.id`. Of equal keys the last wins. */
  key?: string[];
  /**
   * `merge` adds and updates by key; `replace` also deletes the rows that were not yielded; `append` adds the
   * rows that are not there yet, telling them by their content. Default: `merge` with a key, else `append`.
   */
  mode?: 'merge' | 'replace' | 'append';
  /** Fields that are not declared here become columns of an inferred type. */
  columns?: Record<string, ColumnType>;
  /**
   * Flatten objects, turn names to snake case, and tell integers, dates and timestamps by their values.
   * Default: true, but for a file pipe's resource that has `columns`, whose rows are taken as they are.
   */
  infer?: boolean;
  cursor?: Cursor;
  rows(run: ResourceRun): AsyncIterable<Row | Row[]>;
}

/** Remembers the greatest value of a field, once the rows that had it are in the log. */
export interface Cursor {
  /** As the source spells it: `updatedAt`, or `meta.updatedAt`. */
  field: string;
  initial?: string | number;
  /** How far to look back: days for a date, seconds for a timestamp, its own units for a number. */
  lag?: number;
}

export interface ResourceRun {
  /** Where to start: the cursor less its lag, or `initial` on a first or full sync. */
  since: string | number | undefined;
  /** Any JSON values. Change it in place: it is saved with the rows, and comes back at the next sync. */
  state: Record<string, unknown>;
  /** Stores the rows yielded so far, then the state and the cursor, so that a failed sync resumes here. */
  checkpoint(): Promise<void>;
}

export type Credentials = Record<string, string>;

export interface PipeContext {
  /** The manifest's settings, as text, with their defaults filled in. */
  settings: Record<string, string>;
  /** The person's IANA time zone. */
  timezone: string;
  /** Reaches only the manifest's hosts. The global `fetch` is the same function. */
  fetch: typeof fetch;
  /** The folder that the person gave for a setting of type `folder`. */
  folder(setting: string): Folder;
  /** Tells the person about a default that was taken, or a doubt. */
  note(message: string): void;
  /** Counts rows that are left out. The reason names a kind and not a row: `still pending at the bank`. */
  skip(reason: string, rows?: number): void;
  /** Keeps refreshed tokens, at once. They join the credentials of later runs; an empty text clears one. */
  saveCredentials(changed: Credentials): Promise<void>;
}

/** The default export of a live pipe's entry point. */
export interface Pipe<Client = unknown> {
  /**
   * With `"signIn": true` in the manifest: turns the person's answers, which are never stored, into credentials
   * or a further question. It runs only when the person asks, and must not retry.
   */
  signIn?(answers: Credentials, context: SignInContext): Promise<SignInStep>;
  buildClient(credentials: Credentials, context: PipeContext): Client | Promise<Client>;
  resources(client: Client): Resource[];
}

export function definePipe<Client>(pipe: Pipe<Client>): Pipe<Client> {
  return pipe;
}

export interface InputFile {
  /** The base name as the person knows it. */
  name: string;
  size: number;
  /** The bytes from the start, on each call. */
  chunks(): AsyncIterable<Uint8Array>;
  /** All of it at once. Throws an InputError for a file too large to hold in memory. */
  bytes(): Promise<Uint8Array>;
}

export interface FileContext extends PipeContext {
  file: InputFile;
  options: ImportOptions;
}

export interface FileSample {
  name: string;
  /** The folders and archives around it, outermost first, as far as the person named them. */
  folders?: string[];
  /** The first 64 KiB; or all of an xlsx workbook, if the manifest says `workbooks`. */
  head: Uint8Array;
}

/** `companion` is a file that comes with the source's export but holds nothing to import. */
export type Recognition = 'yes' | 'no' | 'companion';

/** The default export of a file pipe's entry point. One client reads one file. */
export interface FilePipe<Client = unknown> {
  recognises(sample: FileSample): Recognition;
  /** Any text that is equal for files from one place. The person's answers are remembered under it. */
  shapeOf?(sample: FileSample): string | undefined;
  buildClient(credentials: Credentials, context: FileContext): Client | Promise<Client>;
  resources(client: Client): Resource[];
}

export function defineFilePipe<Client>(pipe: FilePipe<Client>): FilePipe<Client> {
  return pipe;
}
