import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { Recognition } from '../../../lib/sdk/pipe.ts';
import type { FoundFile } from '../files/found.ts';
import type { PipeProcess } from './pipe-process.ts';

export type Recogniser = (file: FoundFile) => Promise<{ pipe: Plugin; companion: boolean }>;

/** The first pipe that says yes gets the file. A `forced` pipe gets it whatever it says, but for companions. */
export function createRecogniser(
  pipeProcess: PipeProcess,
  pipes: Plugin[],
  { forced, note }: { forced: boolean; note(message: string): void },
): Recogniser {
  const broken = new Set<Plugin>();

  async function ask(pipe: Plugin, { baseName, head }: FoundFile): Promise<Recognition> {
    if (broken.has(pipe)) return 'no';
    try {
      return await pipeProcess.recognise(pipe, { name: baseName, head });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // One that cannot load, or hangs, must not cost every file its wait.
      broken.add(pipe);
      note(`${error.problem}, so it was not asked about further files.`);
      return 'no';
    }
  }

  return async (file) => {
    let companionOf: Plugin | undefined;
    for (const pipe of pipes) {
      const answer = await ask(pipe, file);
      if (forced) return { pipe, companion: answer === 'companion' && !file.namedDirectly };
      if (answer === 'yes') return { pipe, companion: false };
      if (answer === 'companion') companionOf ??= pipe;
    }
    if (companionOf) return { pipe: companionOf, companion: true };
    const titles = pipes.map(({ title }) => title).toSorted();
    throw new InputError(
      'No pipe recognises this file',
      `Export it in a format that one reads (${titles.join(', ')}), or name a pipe with --pipe`,
    );
  };
}
