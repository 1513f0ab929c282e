import { readFile } from 'node:fs/promises';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { Recognition } from '../../../lib/sdk/pipe.ts';
import { workbookLimits } from '../../../lib/sdk/tables/xlsx/limits.ts';
import { archiveKind } from '../files/archives.ts';
import type { FoundFile } from '../files/found.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';

export type Recogniser = (file: FoundFile) => Promise<{ pipe: Plugin; companion: boolean }>;

export interface RecogniserSettings {
  forced: boolean;
  note(message: string): void;
  /** Kept from run to run. These are asked only about a file that no other pipe knows. */
  unreliable: Set<string>;
  /** Why some installed pipes cannot be asked, each with its cure. */
  stopped?: string[];
}

/** The first pipe that says yes gets the file. A `forced` pipe gets it whatever it says, but for companions. */
export function createRecogniser(
  sandbox: Pick<Sandbox, 'recognise'>,
  pipes: Plugin[],
  { forced, note, unreliable, stopped = [] }: RecogniserSettings,
): Recogniser {
  const broken = new Set<Plugin>();
  const idOf = ({ name, files, entry = 'index.js' }: Plugin): string => `${name} ${files[entry]}`;
  const isUnreliable = (pipe: Plugin): boolean => unreliable.has(idOf(pipe));

  async function ask(pipe: Plugin, file: FoundFile): Promise<Recognition> {
    if (broken.has(pipe)) return 'no';
    const { name, baseName } = file;
    const head = await headFor(pipe, file);
    try {
      const folders = name.split(/[/\\]/).slice(0, -1);
      const answer = await sandbox.recognise(pipe, { name: baseName, folders, head });
      unreliable.delete(idOf(pipe));
      return answer;
    } catch (error) {
      const isTampered = error instanceof ShenasError && ['corrupt', 'not-found'].includes(error.kind);
      if (!(error instanceof InputError || isTampered)) throw error;
      // One that cannot load, or hangs, must not cost every file its wait.
      broken.add(pipe);
      unreliable.add(idOf(pipe));
      note(
        error instanceof InputError
          ? `${error.problem}, so it was not asked about further files.`
          : error.message,
      );
      return 'no';
    }
  }

  return async (file) => {
    let companionOf: Plugin | undefined;
    for (const pipe of pipes.toSorted((a, b) => Number(isUnreliable(a)) - Number(isUnreliable(b)))) {
      if (companionOf && isUnreliable(pipe)) break;
      // An export's side tables have dates and numbers too, but are no spreadsheet of the person's.
      if (companionOf && !file.namedDirectly && pipe.order > companionOf.order) continue;
      const answer = await ask(pipe, file);
      if (forced) return { pipe, companion: answer === 'companion' && !file.namedDirectly };
      if (answer === 'yes') return { pipe, companion: false };
      if (answer === 'companion') companionOf ??= pipe;
    }
    if (companionOf) return { pipe: companionOf, companion: true };
    if (stopped.length > 0) {
      throw new ShenasError('corrupt', `No pipe that loads recognises this file. ${stopped.join(' ')}`);
    }
    const titles = pipes.map(({ title }) => title).toSorted();
    throw new InputError(
      'No pipe recognises this file',
      `Export it in a format that one reads (${titles.join(', ')}), or name a pipe with --pipe`,
    );
  };
}

/** The only zips that get this far are workbooks. */
export async function headFor({ workbooks }: Plugin, file: FoundFile): Promise<Uint8Array> {
  if (!workbooks || archiveKind(file.head) !== 'zip') return file.head;
  const { path, size } = await file.onDisk();
  return size > workbookLimits.packedBytes ? file.head : readFile(path);
}
