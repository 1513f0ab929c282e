import { z } from 'zod';
import type { PipeField, Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { isSecure } from '../http/reach.ts';
import { resolveFolder } from './folders.ts';

export type Values = Record<string, string>;
export type FieldGroup = 'credentials' | 'settings';

const maxCharacters = 16 * 1024;

export function valueOf(values: Values, { name }: PipeField): string | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}

/** The stored values with the person's answers, each checked. No message repeats an answer. */
export function applyAnswers(pipe: Plugin, group: FieldGroup, stored: Values, answers: Values): Values {
  const result = { ...stored };
  for (const [name, answer] of Object.entries(answers)) {
    const field = pipe[group].find((each) => each.name === name);
    if (!field) {
      const names = pipe[group].map((each) => each.name).join(', ');
      // A secret that was given the wrong way can end up as a name.
      const which = group === 'settings' ? `no setting "${name}"` : 'no such credential';
      const cure = names ? `Name one of: ${names}.` : 'It takes none.';
      throw new ShenasError('invalid', `The pipe ${pipe.name} has ${which}. ${cure}`);
    }
    const wanted = answer === '' ? undefined : unmetWish(field, answer);
    if (wanted)
      throw new ShenasError('invalid', `${name} must be ${wanted}. Nothing was changed; give it again.`);
    if (answer === '') delete result[name];
    else result[name] = answer;
  }
  return result;
}

function unmetWish({ type, choices = [] }: PipeField, answer: string): string | undefined {
  if (answer.length > maxCharacters) return `at most ${maxCharacters} characters`;
  if (type === 'number' && !/^-?\d+(\.\d+)?$/.test(answer)) return 'a number, such as 30 or 1.5';
  if (type === 'boolean' && answer !== 'true' && answer !== 'false') return 'true or false';
  if (type === 'date' && !z.iso.date().safeParse(answer).success) return 'a date, as YYYY-MM-DD';
  if (type === 'choice' && !choices.includes(answer)) return `one of ${choices.join(', ')}`;
  if (type !== 'url') return undefined;
  const url = URL.parse(answer);
  if (url && isSecure(url) && !url.username && !url.password) return undefined;
  return 'an https:// address (or http:// on this machine) with no password in it';
}

/** Throws for an answer that names a folder which a pipe may not be given. */
export function checkFolders(fields: PipeField[], answers: Values, homeFolder: string): void {
  for (const field of fields) {
    const path = field.type === 'folder' && valueOf(answers, field);
    if (!path || resolveFolder(path, homeFolder)) continue;
    const wanted = "the full path of a folder that exists, outside shenas's own";
    throw new ShenasError('invalid', `${field.name} must be ${wanted}. Nothing was changed; give it again.`);
  }
}

/** With the defaults filled in. Throws for a field that the pipe needs and does not have. */
export function completeValues(pipe: Plugin, group: FieldGroup, given: Values): Values {
  const values = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ''));
  const missing: string[] = [];
  for (const field of pipe[group]) {
    if (valueOf(values, field) !== undefined) continue;
    if (field.default !== undefined) values[field.name] = field.default;
    else if (!field.optional) missing.push(field.name);
  }
  if (missing.length === 0) return values;
  const command =
    group === 'credentials' ? `auth ${pipe.name}` : `settings ${pipe.name} ${missing.join('=... ')}=...`;
  const message = `The pipe ${pipe.name} needs its ${group} (${missing.join(', ')}). Run \`shenasctl pipe ${command}\`.`;
  throw new ShenasError('invalid', message);
}
