import type { FileOutcome } from '../../lib/contracts/ingestion.ts';
import { hasCode, isDiskFull, messageOf, ShenasError } from '../../lib/errors.ts';
import { InputError } from '../../lib/sdk/input-error.ts';

const notAllowed = 'shenas is not allowed to read it. Change its permissions, or import a copy.';
const notThere = 'There is no such file or folder. Check the path.';
const explanationByCode = {
  ENOENT: notThere,
  ENOTDIR: notThere,
  EACCES: notAllowed,
  EPERM: notAllowed,
  ELOOP: 'It is a link that leads back to itself. Mend the link or remove it.',
};

export function skipped(file: string, reason: string): FileOutcome {
  return { file, status: 'skipped', added: 0, changed: 0, notes: [reason] };
}

export function failed(file: string, error: unknown): FileOutcome {
  const { option, question }: Partial<InputError> = error instanceof InputError ? error : {};
  return {
    file,
    status: 'failed',
    added: 0,
    changed: 0,
    notes: [],
    error: `${file}: ${explain(error)}`,
    option,
    question,
  };
}

function explain(error: unknown): string {
  if (isDiskFull(error)) return 'The disk is full. Make room and import it again.';
  if (error instanceof InputError || error instanceof ShenasError) return error.message;
  const known = Object.entries(explanationByCode).find(([code]) => hasCode(error, code));
  return known?.[1] ?? `It could not be read (${messageOf(error)}). Check the file and import it again.`;
}
