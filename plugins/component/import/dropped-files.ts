/** A file as the person knows it. It is opened in its turn, so one that cannot be read fails alone. */
export interface Source {
  name: string;
  open(): Promise<Blob>;
}

export function fileToSource(file: File): Source {
  return { name: file.webkitRelativePath || file.name, open: async () => file };
}

/** Call this within the drop event: the browser empties the transfer once the handler returns. */
export async function transferToSources(transfer: DataTransfer): Promise<Source[]> {
  const found = Array.from(transfer.items, (item) => {
    const entry = item.webkitGetAsEntry();
    if (entry?.isDirectory) return walk(entry);
    const file = item.getAsFile();
    return Promise.resolve(file ? [fileToSource(file)] : []);
  });
  return (await Promise.all(found)).flat();
}

async function walk(entry: FileSystemEntry): Promise<Source[]> {
  const name = entry.fullPath.slice(1);
  if (entry.isFile) {
    return [
      {
        name,
        open: () => new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
      },
    ];
  }
  try {
    const children = await readFolder(entry as FileSystemDirectoryEntry);
    return (await Promise.all(children.map(walk))).flat();
  } catch (error) {
    return [{ name, open: () => Promise.reject(error) }];
  }
}

/** A reader gives a hundred entries at a time, and none when it is done. */
async function readFolder(folder: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = folder.createReader();
  const children: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (batch.length === 0) return children.toSorted((a, b) => a.name.localeCompare(b.name));
    children.push(...batch);
  }
}
