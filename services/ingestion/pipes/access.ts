import type { PipeField, Plugin } from '../../../lib/contracts/plugin-manager.ts';
import type { Folder } from '../../../lib/sdk/folder.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { Reach } from '../http/reach.ts';
import { completeValues, valueOf, type Values } from './fields.ts';
import { openFolder } from './folders.ts';
import { createRedactor, type Redactor } from './redactor.ts';
import type { Vault } from './vault.ts';

/** All that one run of a pipe is given. */
export interface PipeAccess {
  credentials: Values;
  settings: Values;
  reach: Reach;
  redactor: Redactor;
  folder(field: string): Folder;
  saveCredentials(changed: Values): void;
}

type Holder = Pick<Vault, 'read' | 'save' | 'homeFolder'>;

export function canCallOut({ hosts, credentials, settings }: Plugin): boolean {
  return hosts.length > 0 || [...credentials, ...settings].some(({ type }) => type === 'url');
}

export function hasAccess(pipe: Plugin): boolean {
  return (
    canCallOut(pipe) ||
    pipe.credentials.length > 0 ||
    pipe.settings.some(({ type }) => type === 'secret' || type === 'folder')
  );
}

/** For one step of a sign-in: the answers in place of what is stored, which the step can neither see nor change. */
export function accessForSignIn(
  pipe: Plugin,
  vault: Holder,
  answers: Values,
  state: Values = {},
): PipeAccess {
  const entry = { ...vault.read(pipe), credentials: answers, saved: state };
  const access = accessFor(pipe, { homeFolder: vault.homeFolder, read: () => entry, save: () => undefined });
  return { ...access, credentials: answers };
}

export function accessFor(pipe: Plugin, vault: Holder): PipeAccess {
  const { signIn, credentials, saved, settings } = vault.read(pipe);
  const redactor = createRedactor();
  function hide(values: Values): void {
    for (const [name, value] of Object.entries(values)) {
      const type = pipe.credentials.find((field) => field.name === name)?.type;
      if (type === 'text') redactor.add(value, 'private');
      else if (type === 'secret') redactor.add(value, 'secret');
      // Beside its tokens, a pipe may save an account's name or id, which belongs in its rows.
      else if (!type)
        redactor.add(value, /token|secret|key|pass|cookie|session|jwt/i.test(name) ? 'secret' : 'private');
    }
  }
  hide(credentials);
  hide(saved);
  for (const field of pipe.settings) {
    if (field.type === 'secret') redactor.add(valueOf(settings, field) ?? '', 'secret');
  }

  return {
    credentials: pipe.signIn ? saved : completeValues(pipe, 'credentials', { ...credentials, ...saved }),
    settings: completeValues(pipe, 'settings', settings),
    // Not a default or a saved value: the pipe would be granting itself a host.
    reach: {
      hosts: pipe.hosts,
      origins: [...originsIn(pipe.credentials, credentials), ...originsIn(pipe.settings, settings)],
    },
    redactor,
    folder(name) {
      // As with a host, only the person's own answer opens a folder.
      const [setting, credential] = [pipe.settings, pipe.credentials].map((fields) =>
        fields.find((field) => field.name === name && field.type === 'folder'),
      );
      const path = setting ? valueOf(settings, setting) : credential && valueOf(credentials, credential);
      if (path) return openFolder(path, vault.homeFolder);
      throw new InputError(
        `The pipe was given no folder as ${name}`,
        `Name one with \`shenasctl pipe settings ${pipe.name} ${name}=PATH\``,
      );
    },
    saveCredentials(changed) {
      hide(changed);
      vault.save(pipe, signIn, changed);
    },
  };
}

function originsIn(fields: PipeField[], given: Values): string[] {
  const urls = fields
    .filter(({ type }) => type === 'url')
    .map((field) => URL.parse(valueOf(given, field) ?? ''));
  return urls.flatMap((url) => url?.origin ?? []);
}
