/** The parts of the gateway's answers that this page reads. `/api/openapi.json` describes them in full. */

export type Skipped = { reason: string; rows: number }[];

export interface SyncRun {
  trigger: 'manual' | 'schedule';
  startedAt: string;
  outcome: 'ok' | 'failed' | 'needs-sign-in' | 'interrupted';
  error: string | null;
  resources: { table: string; added: number; changed: number; deleted: number }[];
  notes: string[];
  skipped?: Skipped;
}

export interface Schedule {
  choice: number | 'off' | 'default';
  defaultMinutes: number;
  leastMinutes: number;
  nextRunAt: string | null;
}

export interface PipeStatus {
  name: string;
  title: string;
  input: 'files' | 'live' | null;
  state: 'ok' | 'running' | 'not-set-up' | 'stale' | 'failing' | 'needs-sign-in';
  advice: string | null;
  lastSuccessAt: string | null;
  newestDate: string | null;
  schedule: Schedule | null;
  lastRun: SyncRun | null;
}

export interface WatchedFolder {
  path: string;
  options: Record<string, string>;
  state: 'ok' | 'importing' | 'failing' | 'missing';
  advice: string | null;
  lastImportAt: string | null;
  imported: number;
  waiting: number;
  failed: number;
  failures: { file: string; error: string; option?: string }[];
}

export interface Status {
  pipes: PipeStatus[];
  watched: WatchedFolder[];
}

export interface Plugin {
  kind: string;
  name: string;
  signer: { origin: string };
  permissions: string[];
}

export interface Listing {
  name: string;
  title: string;
  description: string;
  input?: 'files' | 'live';
}

export interface Field {
  name: string;
  label: string;
  help?: string;
  type: 'text' | 'secret' | 'number' | 'boolean' | 'date' | 'url' | 'choice' | 'folder';
  choices?: string[];
  default?: string;
  optional: boolean;
  fallback?: boolean;
}

export interface PipeForm {
  credentials: (Field & { isSet: boolean })[];
  settings: (Field & { value: string | null })[];
  signIn?: { isSignedIn: boolean; question: Field | null };
}

export interface ImportSummary {
  id: string;
  finishedAt: string;
  inputs: string[];
  added: number;
  changed: number;
  unchanged: number;
  skipped: number;
  importedFiles: number;
  failedFiles: number;
  error: string | null;
  undone: boolean;
}

export interface FileOutcome {
  file: string;
  status: 'imported' | 'skipped' | 'failed';
  added: number;
  changed: number;
  unchanged?: number;
  notes: string[];
  skipped?: Skipped;
  error?: string;
}

export interface UndoReport {
  tables: { removed: number; restored: number; kept: number }[];
}

/** `chosen` is the person's list. The others are the sources that have rows, the preferred first. */
export interface SourceOrder {
  chosen: string[];
  fitness: string[];
  finance: string[];
}
