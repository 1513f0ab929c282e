import { randomBytes } from 'node:crypto';
import { createDeviceKey, createVerifier, publicKeyToDeviceId } from '../../../lib/device-key.ts';
import { messageOf } from '../../../lib/errors.ts';
import { createSerial } from '../../../lib/serial.ts';
import { decodeFrame, encodeFrame } from '../frame.ts';
import type { Invitation, StateFile } from '../state-file.ts';
import { joinRequest, proofBytes, type JoinReply, type JoinRequest } from './messages.ts';
import { newTicketCure, ticketMinutes } from './ticket.ts';

export interface InvitationsParts {
  ownKey: string;
  file: StateFile;
  nowMs(): number;
  /** Makes the joiner a member, and returns this device's name. */
  admit(request: JoinRequest): Promise<string>;
}

const openAtOnce = 8;

/** The inviter's side of pairing. Only its own clock decides when a ticket has expired. */
export class Invitations {
  readonly #parts: InvitationsParts;
  readonly #serial = createSerial();

  constructor(parts: InvitationsParts) {
    this.#parts = parts;
  }

  create(): { secret: string; expiresAt: number } {
    const { file, nowMs } = this.#parts;
    const secret = randomBytes(32);
    const expiresAt = nowMs() + ticketMinutes * 60_000;
    const invitation = { guest: createDeviceKey(secret).publicKey, expiresAt, usedBy: null };
    file.state.invitations = [...this.#current(), invitation].slice(-openAtOnce);
    file.save();
    return { secret: secret.toString('hex'), expiresAt };
  }

  /** Public keys by device id. The guest of a used ticket is still heard, to be told so. */
  guests(): Map<string, string> {
    return new Map(this.#current().map(({ guest }) => [publicKeyToDeviceId(guest), guest]));
  }

  /** The reply to a guest's frame, if it gets one. */
  answer(guestDevice: string, frame: Buffer): Promise<Buffer | null> {
    return this.#serial(async () => {
      const invitation = this.#current().find(({ guest }) => publicKeyToDeviceId(guest) === guestDevice);
      const request = decodeFrame(frame, joinRequest)?.header;
      return invitation && request ? encodeFrame(await this.#decide(invitation, request)) : null;
    });
  }

  async #decide(invitation: Invitation, request: JoinRequest): Promise<JoinReply> {
    const { ownKey, file, admit } = this.#parts;
    const refusal = (reason: string): JoinReply => ({ type: 'refusal', reason });
    if (
      !createVerifier(request.key)(proofBytes(invitation.guest, ownKey), Buffer.from(request.proof, 'hex'))
    ) {
      return refusal(`The request was not signed by the device that it names. ${newTicketCure}`);
    }
    // The same device may ask again, since the reply can be lost.
    const repeated = invitation.usedBy !== null;
    if (repeated && invitation.usedBy !== request.key)
      return refusal(`This ticket has been used. ${newTicketCure}`);
    invitation.usedBy = request.key;
    file.save();
    try {
      return { type: 'welcome', name: await admit(request), repeated };
    } catch (error) {
      return refusal(messageOf(error).slice(0, 500));
    }
  }

  /** A clock that is set back must not prolong a ticket. */
  #current(): Invitation[] {
    const now = this.#parts.nowMs();
    return this.#parts.file.state.invitations.filter(
      ({ expiresAt }) => expiresAt > now && expiresAt <= now + (ticketMinutes + 1) * 60_000,
    );
  }
}
