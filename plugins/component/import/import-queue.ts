import { errorToMessage, type Host } from '@shenas/sdk/browser';
import type { Source } from './dropped-files.ts';

export type ImportOptions = Record<string, string>;

/** What `GET /api/imports/:id` says of one file. */
export interface Outcome {
  file: string;
  status: 'imported' | 'skipped' | 'failed';
  added: number;
  changed: number;
  notes: string[];
  skipped?: { reason: string; rows: number }[];
  error?: string;
  /** The import option that would settle the error. */
  option?: string;
  question?: Question;
}

export interface Question {
  text: string;
  choices: { value: string; label: string }[];
  preview: string[][];
}

interface Run {
  state: 'waiting' | 'reading' | 'storing' | 'transforming' | 'done';
  current: { file: string; share: number } | null;
  filesDone: number;
  notes: string[];
  files: Outcome[];
  error: string | null;
}

/** One upload. A zip has an outcome for each file in it. */
export interface Job {
  source: Source;
  options: ImportOptions;
}

export interface Result {
  job: Job;
  outcome: Outcome;
}

export interface Progress {
  label: string;
  /** From 0 to 1, where it is known. */
  share?: number;
}

const pollMs = 200;
const verbByState = {
  waiting: 'Waiting to read',
  reading: 'Reading',
  storing: 'Storing',
  transforming: 'Finishing',
  done: 'Finishing',
};

/** Imports files one after another, and keeps what became of each. */
export class ImportQueue {
  waiting: Job[] = [];
  progress: Progress | undefined;
  results: Result[] = [];
  readonly notes = new Set<string>();
  readonly #host: Host;
  readonly #onUpdate: () => void;

  constructor(host: Host, onUpdate: () => void) {
    this.#host = host;
    this.#onUpdate = onUpdate;
  }

  add(sources: Source[], options: ImportOptions): void {
    if (sources.length === 0)
      this.notes.add('There were no files in that. Drop a file, a zip, or a folder with files in it.');
    this.waiting = this.waiting.concat(sources.map((source) => ({ source, options })));
    if (!this.progress) void this.#work();
    this.#onUpdate();
  }

  /** Sends the whole upload again, which is safe: what came in the first time changes nothing. */
  retry(job: Job, answer: ImportOptions): void {
    this.results = this.results.filter((result) => result.job !== job);
    this.add([job.source], { ...job.options, ...answer });
  }

  skipWaiting(): void {
    for (const job of this.waiting.splice(0)) {
      const outcome: Outcome = {
        file: job.source.name,
        status: 'skipped',
        added: 0,
        changed: 0,
        notes: ['You stopped before its turn.'],
      };
      this.results.push({ job, outcome });
    }
    this.#onUpdate();
  }

  clear(): void {
    this.results = [];
    this.notes.clear();
    this.#onUpdate();
  }

  async #work(): Promise<void> {
    for (let job = this.waiting.shift(); job; job = this.waiting.shift()) {
      try {
        await this.#follow(job, await this.#upload(job));
      } catch (error) {
        const outcome: Outcome = {
          file: job.source.name,
          status: 'failed',
          added: 0,
          changed: 0,
          notes: [],
          error: errorToMessage(error),
        };
        this.results.push({ job, outcome });
      }
    }
    this.#show(undefined);
  }

  async #upload({ source, options }: Job): Promise<string> {
    const report = (share: number): void => this.#show({ label: `Sending ${source.name}`, share });
    report(0);
    const query = new URLSearchParams({ ...options, name: source.name });
    const { id } = await this.#host.upload<{ id: string }>(
      `/api/imports?${query}`,
      await source.open(),
      report,
    );
    return id;
  }

  async #follow(job: Job, id: string): Promise<void> {
    let offset = 0;
    for (;;) {
      const run = await this.#host.request<Run>(`/api/imports/${id}?offset=${offset}`);
      offset += run.files.length;
      for (const outcome of run.files) this.results.push({ job, outcome });
      for (const note of run.notes) this.notes.add(note);
      this.#show({
        label: `${verbByState[run.state]} ${run.current?.file ?? job.source.name}`,
        share: run.state === 'reading' ? run.current?.share : undefined,
      });
      // Outcomes come a page at a time, so only an empty page is the last.
      if (run.state !== 'done') await new Promise((resolve) => setTimeout(resolve, pollMs));
      else if (run.files.length > 0) continue;
      else if (run.error) throw new Error(run.error);
      else return;
    }
  }

  #show(progress: Progress | undefined): void {
    this.progress = progress;
    this.#onUpdate();
  }
}
