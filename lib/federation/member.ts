/**
 * One participant's side of secure aggregation (Bonawitz et al., CCS 2017, with its consistency check).
 * The messages are laid out in protocol.ts. Whatever comes from the aggregator is checked, and a fault is a
 * BrokenRound.
 *
 * All that a member must not forget is in `MemberState`, which the steps change in place. A caller that can
 * restart stores it before the step's message leaves. A step that is repeated then gives the same message or
 * refuses: one roster, one masked input, one set of survivors, and so never both shares of one peer.
 */
import { randomBytes, sign, verify } from 'node:crypto';
import { split } from 'shamir-secret-sharing';
import { z } from 'zod';
import { hex } from '../contracts/ids.ts';
import { advertToBytes, agree, BrokenRound, derive, open, ownMask, pairMask, partOf } from './primitives.ts';
import { privateKeyOf, publicBytesOf, publicKeyOf, seal } from './primitives.ts';
import { boxBytes, shareBytes, type PhaseInput } from './protocol.ts';
import { addInto, residuesToBytes } from './quantise.ts';
import { readRoster, survivorsToSigned, type Roster, type RoundTerms } from './roster.ts';

export const memberState = z.object({
  terms: z.object({ taskId: z.string(), round: z.int(), modelId: z.string(), minimumParticipants: z.int() }),
  advert: z.base64(),
  secrets: z.object({ cipher: hex(32), mask: hex(32), signing: hex(32), seed: hex(32) }),
  shared: z.object({ roster: z.array(z.base64()), message: z.base64() }).optional(),
  masked: z.object({ sharers: z.array(z.int()), held: z.array(z.base64()), message: z.base64() }).optional(),
  survivors: z.array(z.int()).optional(),
});
export type MemberState = z.infer<typeof memberState>;

type Input<Name> = Omit<Extract<PhaseInput, { phase: Name }>, 'phase'>;

const fromHex = (text: string): Buffer => Buffer.from(text, 'hex');
const fromBase64 = (text: string): Buffer => Buffer.from(text, 'base64');

/** Its `advert` is the join message. A person's devices share a pseudonym, which is new in each round. */
export function createMember(terms: RoundTerms, personTag: string): MemberState {
  const secret = (): string => randomBytes(32).toString('hex');
  const secrets = { cipher: secret(), mask: secret(), signing: secret(), seed: secret() };
  const advert = advertToBytes({
    pseudonym: derive(personTag, 'pseudonym', terms.taskId, terms.round),
    cipherKey: publicBytesOf(privateKeyOf('X25519', fromHex(secrets.cipher))),
    maskKey: publicBytesOf(privateKeyOf('X25519', fromHex(secrets.mask))),
    signingKey: publicBytesOf(privateKeyOf('Ed25519', fromHex(secrets.signing))),
    seedHash: derive(fromHex(secrets.seed), 'seed hash'),
  });
  return { terms, secrets, advert: advert.toString('base64') };
}

export async function shareKeys(state: MemberState, input: Input<'share'>): Promise<string> {
  if (state.shared) {
    if (String(state.shared.roster) !== String(input.roster)) throw new BrokenRound('its roster changed');
    return state.shared.message;
  }
  const { adverts, threshold, context, own } = placeIn(state, input.roster);
  // The library takes no Buffer.
  const sharesOf = (secret: string) => split(new Uint8Array(fromHex(secret)), adverts.length, threshold);
  const [seeds, keys] = await Promise.all([sharesOf(state.secrets.seed), sharesOf(state.secrets.mask)]);
  const cipher = privateKeyOf('X25519', fromHex(state.secrets.cipher));
  const boxes = adverts.map(({ cipherKey }, to) =>
    seal(derive(agree(cipher, cipherKey), 'box', context, own, to), Buffer.concat([seeds[to]!, keys[to]!])),
  );
  state.shared = { roster: input.roster, message: Buffer.concat(boxes).toString('base64') };
  return state.shared.message;
}

/** Refuses a second time: two inputs under the same masks would show their difference. */
export function maskInput(
  state: MemberState,
  { sharers, boxes }: Input<'mask'>,
  input: Float64Array,
): string {
  if (state.masked) throw new BrokenRound('this device has masked an input already');
  const roster = rosterOf(state);
  const { adverts, context, own } = roster;
  assertEnough(roster, sharers, [...adverts.keys()], 'shared their keys');
  if (!sharers.includes(own)) throw new BrokenRound('it went on without this device');
  if (boxes.length !== sharers.length || boxes.some((box) => fromBase64(box).length !== boxBytes)) {
    throw new BrokenRound('its shares have the wrong shape');
  }
  const cipher = privateKeyOf('X25519', fromHex(state.secrets.cipher));
  const held = sharers.map((from, at) => {
    const key = derive(agree(cipher, adverts[from]!.cipherKey), 'box', context, from, own);
    return open(key, fromBase64(boxes[at]!)).toString('base64');
  });

  const mask = privateKeyOf('X25519', fromHex(state.secrets.mask));
  const masked = ownMask(fromHex(state.secrets.seed), context, input.length);
  addInto(masked, input);
  for (const peer of sharers.filter((sharer) => sharer !== own)) {
    addInto(
      masked,
      pairMask(agree(mask, adverts[peer]!.maskKey), context, input.length),
      own < peer ? 1 : -1,
    );
  }
  state.masked = { sharers, held, message: residuesToBytes(masked).toString('base64') };
  return state.masked.message;
}

export function confirmSurvivors(state: MemberState, { survivors }: Input<'confirm'>): string {
  const roster = rosterOf(state);
  settleSurvivors(state, roster, survivors);
  const key = privateKeyOf('Ed25519', fromHex(state.secrets.signing));
  return sign(null, survivorsToSigned(roster, survivors), key).toString('base64');
}

/** More than half of the roster signed these survivors, and each signs once, so no other set is ever unmasked. */
export function revealShares(
  state: MemberState,
  { survivors, signers, signatures }: Input<'unmask'>,
): string {
  const roster = rosterOf(state);
  const { sharers, held } = settleSurvivors(state, roster, survivors);
  assertEnough(roster, signers, survivors, 'confirmed the survivors');
  if (
    !signers.every((signer, at) =>
      isConfirmation(roster, survivors, signer, fromBase64(signatures[at] ?? '')),
    )
  ) {
    throw new BrokenRound('the participants were told of different survivors');
  }
  const shares = sharers.map((sharer, at) =>
    partOf(fromBase64(held[at]!), survivors.includes(sharer) ? 0 : 1, shareBytes),
  );
  return Buffer.concat(shares).toString('base64');
}

export function isConfirmation(
  roster: Roster,
  survivors: number[],
  signer: number,
  signature: Buffer,
): boolean {
  const key = publicKeyOf('Ed25519', roster.adverts[signer]!.signingKey);
  return verify(null, survivorsToSigned(roster, survivors), key, signature);
}

export function rosterOf(state: MemberState): Roster & { own: number } {
  if (!state.shared) throw new BrokenRound('it skipped the sharing of keys');
  return placeIn(state, state.shared.roster);
}

function placeIn(state: MemberState, joins: string[]): Roster & { own: number } {
  const own = joins.indexOf(state.advert);
  if (own < 0) throw new BrokenRound("its roster lacks this device's keys");
  return { ...readRoster(state.terms, joins.map(fromBase64)), own };
}

function settleSurvivors(state: MemberState, roster: Roster & { own: number }, survivors: number[]) {
  if (!state.masked) throw new BrokenRound('it skipped the masked input');
  assertEnough(roster, survivors, state.masked.sharers, 'sent an input');
  if (!survivors.includes(roster.own)) throw new BrokenRound('it went on without this device');
  state.survivors ??= survivors;
  if (String(state.survivors) !== String(survivors)) throw new BrokenRound('its survivors changed');
  return state.masked;
}

function assertEnough({ threshold }: Roster, members: number[], among: number[], did: string): void {
  if (!members.every((member, at) => among.includes(member) && member > (members[at - 1] ?? -1))) {
    throw new BrokenRound(`the list of those who ${did} has a stranger or a repeat`);
  }
  if (members.length < threshold) throw new BrokenRound(`${members.length} ${did}, and ${threshold} must`);
}
