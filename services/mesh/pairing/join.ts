import { setTimeout as sleep } from 'node:timers/promises';
import { createDeviceKey, publicKeyToDeviceId, type DeviceKey } from '../../../lib/device-key.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { decodeFrame, encodeFrame } from '../frame.ts';
import { Reach, type ReachParts } from '../reach.ts';
import { joinReply, proofBytes, type JoinReply, type JoinRequest } from './messages.ts';
import { newTicketCure, ticketMinutes, type Ticket } from './ticket.ts';

export interface JoinParts extends Pick<ReachParts, 'confineTo' | 'log'> {
  key: DeviceKey;
  ticket: Ticket;
  self: Pick<JoinRequest, 'instance' | 'name' | 'endpoints'>;
}

const directOnlyMs = 8_000;
const withCoordinatorMs = 20_000;
const repeatMs = 2_000;

/** Visits the inviter as the ticket's guest, by any path, and returns its welcome. */
export async function askToJoin(parts: JoinParts): Promise<Extract<JoinReply, { type: 'welcome' }>> {
  const { key, ticket, self } = parts;
  const guest = createDeviceKey(Buffer.from(ticket.secret, 'hex'));
  const inviter = publicKeyToDeviceId(ticket.key);
  const node = `${inviter}.${ticket.instance}`;
  const proof = key.sign(proofBytes(guest.publicKey, ticket.key)).toString('hex');
  const request = encodeFrame({ type: 'join', key: key.publicKey, ...self, proof } satisfies JoinRequest);
  const peers = new Map([[inviter, ticket.key]]);
  const replied = Promise.withResolvers<JoinReply>();
  // A request that is lost is made again.
  const ask = (): void =>
    void reach
      .channelTo(node)
      ?.send(request)
      .catch(() => undefined);

  const reach = await Reach.open({
    ...parts,
    key: guest,
    // Its own instance, so that a reply to someone else with the same ticket does not come here.
    instance: self.instance,
    preferredPort: 0,
    discovers: false,
    settings: () => ({ coordinator: ticket.coordinator, stun: [] }),
    peers: () => peers,
    onChannel: ask,
    onEndpoints: () => undefined,
    onRecovery: () => undefined,
    async onFrame(_, frame) {
      const reply = decodeFrame(frame, joinReply)?.header;
      if (reply) replied.resolve(reply);
    },
  });
  try {
    reach.network.learn(node, ticket.endpoints);
    const deadline = performance.now() + (ticket.coordinator ? withCoordinatorMs : directOnlyMs);
    while (performance.now() < deadline) {
      // The coordinator may be restarting, or may not have heard of this ticket yet.
      if (!reach.channelTo(node)) reach.refresh().catch(replied.reject);
      reach.network.connect(node).catch(replied.reject);
      ask();
      const reply = await Promise.race([replied.promise, sleep(repeatMs, null, { ref: false })]);
      if (reply?.type === 'refusal') throw new ShenasError('invalid', reply.reason);
      if (reply) return reply;
    }
    throw new ShenasError('unavailable', explainSilence(reach));
  } finally {
    // Nobody reads a guest's mailbox again. Allowing nobody empties it, and refuses replies still on their way.
    peers.clear();
    await reach.announce();
    await reach.close();
  }
}

function explainSilence({ relay }: Reach): string {
  const silence = `The inviting device did not answer. It must be running, and a ticket lasts ${ticketMinutes} minutes.`;
  if (relay?.problem) return `${silence} Its coordinator is out of reach from here: ${relay.problem}`;
  const network =
    'Both must be on one network, unless it has a coordinator (`shenasctl coordinator use URL`).';
  return [silence, ...(relay ? [] : [network]), newTicketCure].join(' ');
}
