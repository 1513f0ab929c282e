import type { FileOutcome } from '../../../lib/contracts/ingestion.ts';
import type { OpenFile } from './open-file.ts';

/** Bytes that can be read again and again: a file on disk, or something inside an archive. */
export interface Source {
  /** As the person knows it, with the folders and archives around it. */
  name: string;
  baseName: string;
  /** Set when the bytes already lie on disk as they are. */
  path?: string;
  /** Set for an entry of a zip, whose size was counted when the zip was opened. */
  statedSize?: number;
  chunks(): AsyncIterable<Uint8Array>;
}

/** A file for a pipe. It is valid until the walk moves on. */
export interface FoundFile {
  name: string;
  baseName: string;
  /** The person gave this very file, and not a folder or zip around it. */
  namedDirectly: boolean;
  head: Uint8Array;
  /** Unpacks the file if need be, so what no pipe wants is never unpacked. */
  onDisk(): Promise<{ path: string; size: number }>;
  open(): Promise<OpenFile>;
}

/** A file to read, or the outcome of one that the walk could settle by itself. */
export type Found = FoundFile | FileOutcome;
