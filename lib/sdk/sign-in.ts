import type { Credentials, PipeContext } from './pipe.ts';

export interface SignInContext extends Pick<PipeContext, 'settings' | 'timezone' | 'fetch'> {
  /** What the step before returned with its question. Absent in the first step. */
  state?: Credentials;
}

/** One more thing to ask the person, such as a code from an email. */
export interface SignInQuestion {
  name: string;
  label: string;
  help?: string;
  type?: 'text' | 'secret';
}

/** The `credentials` are stored, and given to `buildClient`. A `state` is held in memory for ten minutes. */
export type SignInStep = { credentials: Credentials } | { ask: SignInQuestion; state?: Credentials };
