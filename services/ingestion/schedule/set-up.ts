import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { accessFor } from '../pipes/access.ts';
import type { Vault } from '../pipes/vault.ts';
import type { SyncRecord } from './record.ts';

export interface Obstacle {
  state: 'not-set-up' | 'failing';
  advice: string;
}

/**
 * Why a pipe may not run unasked, or null. Having every required field is not enough, since a pipe may require
 * none: the person must have given it something, or have run it.
 */
export function obstacleTo(pipe: Plugin, record: SyncRecord, vault: Vault): Obstacle | null {
  try {
    accessFor(pipe, vault);
  } catch (error) {
    if (!(error instanceof ShenasError)) throw error;
    return { state: error.kind === 'corrupt' ? 'failing' : 'not-set-up', advice: error.message };
  }
  const { credentials, saved, settings } = vault.read(pipe);
  const signsIn = pipe.credentials.length > 0 || pipe.signIn;
  const given = Object.values(signsIn ? { ...credentials, ...saved } : settings).some(Boolean);
  if (given || record.hasWorked || (!signsIn && typeof record.choice === 'number')) return null;
  const advice = signsIn
    ? `It has no credentials. Run \`shenasctl pipe auth ${pipe.name}\`.`
    : `It runs by itself after its first sync. Run \`shenasctl pipe sync ${pipe.name}\`.`;
  return { state: 'not-set-up', advice };
}
