import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import type { ImportOptions } from '../../lib/sdk/import-options.ts';
import type { FoundFile } from './files/found.ts';

export interface Asking {
  stateFolder: string;
  pipe: Plugin;
  file: FoundFile;
  options: ImportOptions;
  /** False in a dry run. */
  remember: boolean;
  note(text: string): void;
}

/** `read` runs the pipe afresh and stores nothing. It may be called several times. */
export async function withRememberedAnswers<T>(
  { options }: Asking,
  read: (options: ImportOptions) => Promise<T>,
): Promise<T> {
  return read(options);
}
