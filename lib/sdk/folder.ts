export interface FolderEntry {
  name: string;
  /** `other` is a link, a device or the like. */
  kind: 'file' | 'folder' | 'other';
}

/** A folder that the person named, to read only. Paths start at its top and are joined with `/`. */
export interface Folder {
  /** What lies directly in it or in a subfolder, in order of name. Null if there is no such subfolder. */
  list(path?: string): Promise<FolderEntry[] | null>;
  /** Null if there is no such file. Throws an InputError for one over 16 MiB. */
  read(path: string): Promise<Uint8Array | null>;
}
