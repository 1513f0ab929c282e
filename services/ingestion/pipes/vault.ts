import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import type { Params } from '../../../lib/contracts/index.ts';
import type { PipeForm } from '../../../lib/contracts/pipes.ts';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { Home } from '../../../lib/home.ts';
import { applyAnswers, checkFolders, valueOf } from './fields.ts';
import { pipeRecordsIn } from './records.ts';

const values = z.record(z.string(), z.string());
const entry = z.object({
  /** Changes when the person gives credentials, so that a run begun before cannot save over them. */
  signIn: z.string(),
  credentials: values,
  /** What the pipe saved. Apart from what the person gave, since only that can open a host. */
  saved: values,
  settings: values,
});
export type VaultEntry = z.infer<typeof entry>;

export interface Vault {
  /** No pipe may read it, even inside a folder that it was given. */
  homeFolder: string;
  read(pipe: Plugin): VaultEntry;
  form(pipe: Plugin): PipeForm;
  configure(pipe: Plugin, answers: Omit<Params<'ingestion.configurePipe'>, 'name'>): void;
  save(pipe: Plugin, signIn: string, changed: Record<string, string>): void;
  /** What a pipe's own sign-in gave, in place of all that was held. */
  keepSignIn(pipe: Plugin, credentials: Record<string, string>): void;
  /** The settings stay. */
  signOut(pipe: Plugin): void;
  remove(name: string): void;
  names(): string[];
}

const empty: VaultEntry = { signIn: '', credentials: {}, saved: {}, settings: {} };
const maxSavedCharacters = 64 * 1024;

/** Each pipe's credentials and settings. Every change is made in one synchronous step, so none undoes another. */
export function vaultIn(home: Pick<Home, 'secrets'> & Partial<Home>): Vault {
  const homeFolder = home.root ?? home.secrets;
  const records = pipeRecordsIn(join(home.secrets, 'pipes'), entry);
  const read = (pipe: Plugin): VaultEntry => records.read(pipe) ?? empty;

  return {
    homeFolder,
    read,
    remove: records.remove,
    names: records.names,

    form(pipe) {
      const { credentials, saved, settings } = read(pipe);
      const held = { ...credentials, ...saved };
      const isSignedIn = Boolean(pipe.signIn) && Object.values(saved).some(Boolean);
      return {
        ...(pipe.signIn && { signIn: { isSignedIn, question: null } }),
        credentials: pipe.credentials.map((field) => ({
          ...field,
          isSet: isSignedIn || Boolean(valueOf(held, field)),
        })),
        settings: pipe.settings.map((field) => ({
          ...field,
          value: field.type === 'secret' ? null : (valueOf(settings, field) ?? null),
        })),
      };
    },

    configure(pipe, answers) {
      const before = read(pipe);
      const settings = applyAnswers(pipe, 'settings', before.settings, answers.settings);
      const credentials = applyAnswers(pipe, 'credentials', before.credentials, answers.credentials);
      const isSignIn = Object.keys(answers.credentials).length > 0;
      if (isSignIn && pipe.signIn) {
        const cure = `Run \`shenasctl pipe auth ${pipe.name}\`, or POST them to /api/pipes/${pipe.name}/sign-in.`;
        throw new ShenasError(
          'invalid',
          `The pipe ${pipe.name} signs in, and stores no such answers. ${cure}`,
        );
      }
      checkFolders(pipe.settings, answers.settings, homeFolder);
      checkFolders(pipe.credentials, answers.credentials, homeFolder);
      records.write(pipe, {
        ...before,
        settings,
        credentials,
        ...(isSignIn && { signIn: randomUUID(), saved: {} }),
      });
    },

    save(pipe, signIn, changed) {
      const before = read(pipe);
      if (before.signIn !== signIn) return;
      const saved = { ...before.saved, ...changed };
      checkSize(pipe, saved);
      // What the pipe clears, such as a password once it has a token, must leave the disk.
      const kept = Object.entries(before.credentials).filter(([name]) => changed[name] !== '');
      records.write(pipe, { ...before, saved, credentials: Object.fromEntries(kept) });
    },

    keepSignIn(pipe, saved) {
      checkSize(pipe, saved);
      records.write(pipe, { ...read(pipe), signIn: randomUUID(), credentials: {}, saved });
    },

    signOut(pipe) {
      let settings = {};
      try {
        settings = read(pipe).settings;
      } catch (error) {
        // Signing out is the cure for a damaged file.
        if (!(error instanceof ShenasError)) throw error;
      }
      records.write(pipe, { ...empty, signIn: randomUUID(), settings });
    },
  };
}

function checkSize(pipe: Plugin, saved: Record<string, string>): void {
  if (JSON.stringify(saved).length <= maxSavedCharacters) return;
  const message = `The ${pipe.name} pipe saved more than 64 KB of credentials. Report this to its author.`;
  throw new ShenasError('limit', message);
}
