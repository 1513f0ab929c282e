/**
 * How each type is written in a row: `date` as `YYYY-MM-DD`, `timestamp` as ISO 8601 with an offset,
 * `decimal` as a string of digits (18 before the point, 10 after), `list` as an array of strings.
 */
export type ColumnType = 'text' | 'integer' | 'float' | 'decimal' | 'boolean' | 'date' | 'timestamp' | 'list';

export type Row = Record<string, unknown>;

/** Becomes the table `raw.<pipe>_<resource>`. A pipe's resources run one after another, in order. */
export interface Resource {
  name: string;
  /** The columns that identify a row on every device. They may be null. Of equal keys the last row wins. */
  key: string[];
  /** `merge` adds and updates by key; `replace` also deletes the rows that were not yielded. */
  mode: 'merge' | 'replace';
  /** Snake-case names. Fields that are not declared here become columns of an inferred type. */
  columns: Record<string, ColumnType>;
  rows(): AsyncIterable<Row | Row[]>;
}

export interface ImportOptions {
  /** An IANA name. The host fills in the person's own when they gave none. */
  timezone: string;
  dateOrder?: 'dmy' | 'mdy';
  distanceUnit?: 'km' | 'mi';
  account?: string;
  currency?: string;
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

export interface FileContext {
  file: InputFile;
  options: ImportOptions;
  /** Tells the person about a default that was taken or rows that were left out. */
  note(message: string): void;
}

export interface FileSample {
  name: string;
  /** The first 64 KiB. */
  head: Uint8Array;
}

/** `companion` is a file that comes with the source's export but holds nothing to import. */
export type Recognition = 'yes' | 'no' | 'companion';

/** The default export of a file pipe's entry point. One client reads one file. */
export interface FilePipe<Client = unknown> {
  recognises(sample: FileSample): Recognition;
  buildClient(credentials: Record<string, string>, context: FileContext): Client | Promise<Client>;
  resources(client: Client): Resource[];
}

export function defineFilePipe<Client>(pipe: FilePipe<Client>): FilePipe<Client> {
  return pipe;
}
