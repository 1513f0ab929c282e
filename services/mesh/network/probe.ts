/**
 * Probes: the datagrams by which two nodes find a path and agree on a stream.
 *
 *   0x73, version (1), then a box sealed between the two device keys (seal.ts) around, big-endian:
 *   kind (1)  instance (4)  session (8)  challenge (8)  echo (8)  link (4)  port (2)
 *
 * The first byte is neither STUN's (under 0x40) nor UDX's (0xff). Nothing outside the box names a device: the
 * receiver tries the key of each peer. Every kind has one size, so an answer amplifies nothing.
 *
 *   ping    asks for a pong, sent to where the ping came from
 *   pong    echoes a challenge and sets one. `link` is the link that its sender holds with the receiver, or 0
 *   offer   echoes a challenge and names a new link
 *   beacon  is multicast, and says that its sender takes pings on `port`
 *
 * No clock is compared. A pong or an offer counts only if it echoes a challenge that this process set for that
 * device in the last seconds. A box is opened once; a ping or a beacon that is replayed after being forgotten
 * draws sealed probes and makes no link. Whatever fails a check, or has another version, gets no answer.
 */
import { randomBytes } from 'node:crypto';
import type { DeviceKey } from '../../../lib/device-key.ts';
import { createSeal, type Seal } from '../seal.ts';

const kinds = ['ping', 'pong', 'offer', 'beacon'] as const;

export interface Outgoing {
  kind: (typeof kinds)[number];
  echo?: string;
  link?: number;
  port?: number;
}

export interface Probe {
  kind: Outgoing['kind'];
  node: string;
  /** Changes when the node restarts. */
  session: string;
  challenge: string;
  /** When this process set the challenge that a pong or an offer echoes, by its monotonic clock. */
  askedAt: number;
  link: number;
  port: number;
}

export interface ProbeCodec {
  /** Null if the device is no peer. */
  encode(device: string, probe: Outgoing): Buffer | null;
  /** Null for anything that deserves silence. */
  decode(datagram: Buffer): Probe | null;
}

interface CodecParts {
  key: DeviceKey;
  instance: string;
  peers(): ReadonlyMap<string, string>;
  /** Monotonic milliseconds. */
  now(): number;
}

const header = Buffer.from([0x73, 1]);
const at = { instance: 1, session: 5, challenge: 13, echo: 21, link: 29, port: 33, end: 35 };
const boxNonceBytes = 24;
const probeBytes = header.length + boxNonceBytes + 16 + at.end;
const challengeLifeMs = 10_000;
const remembered = 4096;

export function createProbeCodec({ key, instance, peers, now }: CodecParts): ProbeCodec {
  const session = randomBytes(8);
  const seals = new Map<string, Seal>();
  const challenges = new Map<string, { device: string; at: number }>();
  const openedBoxes = new Set<string>();

  function sealFor(publicKey: string): Seal {
    const seal = seals.get(publicKey) ?? createSeal(key, publicKey, 'probe');
    seals.set(publicKey, seal);
    return seal;
  }

  function setChallenge(device: string): string {
    for (const [challenge, set] of challenges) {
      if (now() - set.at <= challengeLifeMs && challenges.size < remembered) break;
      challenges.delete(challenge);
    }
    const challenge = randomBytes(8).toString('hex');
    challenges.set(challenge, { device, at: now() });
    return challenge;
  }

  function isReplay(box: Buffer): boolean {
    const nonce = box.toString('latin1', 0, boxNonceBytes);
    if (openedBoxes.has(nonce)) return true;
    openedBoxes.add(nonce);
    for (const oldest of openedBoxes) {
      if (openedBoxes.size <= remembered) break;
      openedBoxes.delete(oldest);
    }
    return false;
  }

  function read(device: string, body: Buffer): Probe | null {
    const kind = kinds[body.readUInt8(0)];
    const sender = body.toString('hex', at.instance, at.session);
    if (!kind || (device === key.id && sender === instance)) return null;
    let askedAt = 0;
    if (kind === 'pong' || kind === 'offer') {
      const echo = body.toString('hex', at.echo, at.link);
      const asked = challenges.get(echo);
      if (asked?.device !== device || now() - asked.at > challengeLifeMs) return null;
      challenges.delete(echo);
      askedAt = asked.at;
    }
    return {
      kind,
      node: `${device}.${sender}`,
      session: body.toString('hex', at.session, at.challenge),
      challenge: body.toString('hex', at.challenge, at.echo),
      askedAt,
      link: body.readUInt32BE(at.link),
      port: body.readUInt16BE(at.port),
    };
  }

  return {
    encode(device, { kind, echo = '', link = 0, port = 0 }) {
      const publicKey = peers().get(device);
      if (!publicKey) return null;
      const seal = sealFor(publicKey);
      const body = Buffer.alloc(at.end);
      body.writeUInt8(kinds.indexOf(kind));
      body.write(instance, at.instance, 'hex');
      session.copy(body, at.session);
      if (kind === 'ping' || kind === 'pong') body.write(setChallenge(device), at.challenge, 'hex');
      body.write(echo, at.echo, 'hex');
      body.writeUInt32BE(link, at.link);
      body.writeUInt16BE(port, at.port);
      return Buffer.concat([header, seal.close(body)]);
    },
    decode(datagram) {
      if (datagram.length !== probeBytes || !header.equals(datagram.subarray(0, header.length))) return null;
      const box = datagram.subarray(header.length);
      for (const [device, publicKey] of peers()) {
        const body = sealFor(publicKey).open(box);
        if (body) return isReplay(box) ? null : read(device, body);
      }
      return null;
    },
  };
}
