/** The aggregator's side of secure aggregation: from masked inputs and revealed shares to their sum. */
import { setImmediate as breathe } from 'node:timers/promises';
import { combine } from 'shamir-secret-sharing';
import {
  agree,
  BrokenRound,
  derive,
  ownMask,
  pairMask,
  partOf,
  privateKeyOf,
  publicBytesOf,
} from './primitives.ts';
import { shareBytes } from './protocol.ts';
import { addInto, bytesPerValue, bytesToResidues } from './quantise.ts';
import type { Roster } from './roster.ts';

export interface Transcript {
  roster: Roster;
  sharers: number[];
  survivors: number[];
  /** The survivors' mask messages. */
  masked: Buffer[];
  /** Unmask messages, at least the threshold of them. */
  revealed: Buffer[];
}

export async function unmaskSum({
  roster,
  sharers,
  survivors,
  masked,
  revealed,
}: Transcript): Promise<Float64Array> {
  const { adverts, context, threshold } = roster;
  const dimension = masked[0]!.length / bytesPerValue;
  const sum = new Float64Array(dimension);
  for (const message of masked) addInto(sum, bytesToResidues(message));

  for (const [at, sharer] of sharers.entries()) {
    // A large round takes seconds, in which the process must still answer.
    await breathe();
    const secret = await recover(
      revealed.slice(0, threshold).map((message) => partOf(message, at, shareBytes)),
    );
    if (survivors.includes(sharer)) {
      if (!derive(secret, 'seed hash').equals(adverts[sharer]!.seedHash)) throw wrongShares();
      addInto(sum, ownMask(secret, context, dimension), -1);
      continue;
    }
    const key = privateKeyOf('X25519', secret);
    if (!publicBytesOf(key).equals(adverts[sharer]!.maskKey)) throw wrongShares();
    // What the dropout would have added cancels what each survivor added for it.
    for (const peer of survivors) {
      addInto(sum, pairMask(agree(key, adverts[peer]!.maskKey), context, dimension), sharer < peer ? 1 : -1);
    }
  }
  return sum;
}

async function recover(shares: Buffer[]): Promise<Buffer> {
  try {
    return Buffer.from(await combine(shares.map((share) => new Uint8Array(share))));
  } catch (error) {
    throw wrongShares({ cause: error });
  }
}

function wrongShares(options?: ErrorOptions): BrokenRound {
  return new BrokenRound('the revealed shares do not give the advertised secret', options);
}
