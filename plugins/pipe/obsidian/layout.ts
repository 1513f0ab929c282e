/** Where a vault keeps its daily notes and how it names them, by its own settings. */
import { InputError, type Folder } from '@shenas/sdk';
import { decodeText } from '@shenas/sdk/tables';

export interface Layout {
  folder: string;
  format: string;
}

interface Daily {
  enabled?: boolean;
  folder?: unknown;
  format?: unknown;
}

interface PeriodicNotes {
  daily?: Daily;
  /** From its version 1. */
  calendarSets?: ({ id?: string; day?: Daily } | null)[];
  activeCalendarSet?: string;
}

export async function readLayout(vault: Folder, given: Partial<Layout>): Promise<Layout> {
  const own = given.folder && given.format ? {} : await readDaily(vault);
  const text = (value: unknown): string => (typeof value === 'string' ? value.trim() : '');
  return {
    folder: (given.folder || text(own.folder))
      .split(/[/\\]/)
      .filter((part) => part && part !== '.')
      .join('/'),
    format: given.format || text(own.format) || 'YYYY-MM-DD',
  };
}

async function readDaily(vault: Folder): Promise<Daily> {
  const settings = await findSettingsFolder(vault);
  const plugins = await readJson<unknown>(vault, `${settings}/community-plugins.json`);
  // A plugin that is switched off leaves its settings behind.
  if (Array.isArray(plugins) && plugins.includes('periodic-notes')) {
    const periodic = await readJson<PeriodicNotes>(vault, `${settings}/plugins/periodic-notes/data.json`);
    const sets = Array.isArray(periodic?.calendarSets) ? periodic.calendarSets : [];
    const daily =
      (sets.find((set) => set?.id === periodic?.activeCalendarSet) ?? sets[0])?.day ?? periodic?.daily;
    if (daily?.enabled) return daily;
  }
  return (await readJson<Daily>(vault, `${settings}/daily-notes.json`)) ?? {};
}

/** The person can rename it, to anything that begins with a dot. */
async function findSettingsFolder(vault: Folder): Promise<string> {
  const hidden = ((await vault.list()) ?? []).filter(
    ({ name, kind }) => name.startsWith('.') && kind === 'folder',
  );
  if (hidden.some(({ name }) => name === '.obsidian')) return '.obsidian';
  for (const { name } of hidden) {
    const entries = (await vault.list(name)) ?? [];
    if (entries.some((entry) => /^(daily-notes|core-plugins|community-plugins)\.json$/.test(entry.name)))
      return name;
  }
  return '.obsidian';
}

async function readJson<Value>(vault: Folder, path: string): Promise<Value | null> {
  const bytes = await vault.read(path);
  try {
    return bytes && (JSON.parse(decodeText(bytes)) as Value);
  } catch {
    throw new InputError(
      `${path} in the vault is not valid JSON`,
      "Save that setting again in Obsidian, or give the pipe's settings `format` and `folder`",
    );
  }
}
