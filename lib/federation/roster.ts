import { sha256 } from '../device-key.ts';
import { federationLimits, thresholdOf } from './limits.ts';
import { BrokenRound, bytesToAdvert, type Advert } from './primitives.ts';
import { advertBytes } from './protocol.ts';

export interface RoundTerms {
  taskId: string;
  round: number;
  modelId: string;
  minimumParticipants: number;
}

export interface Roster {
  adverts: Advert[];
  threshold: number;
  /** In every key and signature: members that were shown different rosters or models cannot work together. */
  context: string;
}

/** Each side works the threshold out for itself. It is never taken from the aggregator. */
export function readRoster(
  { taskId, round, modelId, minimumParticipants }: RoundTerms,
  joins: Buffer[],
): Roster {
  if (joins.length < minimumParticipants) {
    throw new BrokenRound(`it has ${joins.length} participants, and the minimum is ${minimumParticipants}`);
  }
  if (joins.length > federationLimits.participants || joins.some((join) => join.length !== advertBytes)) {
    throw new BrokenRound('its roster has the wrong shape');
  }
  const adverts = joins.map(bytesToAdvert);
  const values = adverts.flatMap(uniqueValuesOf);
  if (new Set(values).size < values.length) throw new BrokenRound('its roster has a person or a key twice');
  const terms = Buffer.from(JSON.stringify(['shenas roster', taskId, round, modelId]));
  return {
    adverts,
    threshold: thresholdOf(joins.length, minimumParticipants),
    context: sha256(Buffer.concat([terms, ...joins])),
  };
}

export function uniqueValuesOf({ pseudonym, cipherKey, maskKey, signingKey }: Advert): string[] {
  return [pseudonym, cipherKey, maskKey, signingKey].map((value) => value.toString('hex'));
}

export function survivorsToSigned({ context }: Roster, survivors: number[]): Buffer {
  return Buffer.from(JSON.stringify(['shenas survivors', context, survivors]));
}
