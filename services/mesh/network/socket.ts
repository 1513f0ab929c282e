/** The one UDP socket, which carries STUN, probes and streams. Nothing passes it that `confineTo` rules out. */
import SecretStream from '@hyperswarm/secret-stream';
import UDX, { type UdxSocket, type UdxStream } from 'udx-native';
import type { Endpoint } from '../../../lib/contracts/ids.ts';
import { hasCode, messageOf, ShenasError } from '../../../lib/errors.ts';
import { isUnicast } from './addresses.ts';
import type { NetworkParts } from './types.ts';

export interface Stream {
  raw: UdxStream;
  noise: SecretStream;
}

export interface MeshSocket {
  port: number;
  send(datagram: Buffer, to: Endpoint): void;
  listen(receive: (datagram: Buffer, from: Endpoint) => void): void;
  /** Starts a Noise handshake, or awaits one. Both ends give the same id. Null if the id is in use. */
  openStream(id: number, to: Endpoint, role: 'initiator' | 'responder'): Stream | null;
  close(): Promise<void>;
}

type SocketParts = Pick<NetworkParts, 'key' | 'confineTo' | 'preferredPort' | 'log'>;

export async function openSocket({ key, confineTo, preferredPort, log }: SocketParts): Promise<MeshSocket> {
  const udx = new UDX();
  const socket = await bind(udx, preferredPort, confineTo ?? '0.0.0.0');
  const streamIds = new Set<number>();
  const isAllowed = (endpoint: Endpoint): boolean =>
    isUnicast(endpoint) && (!confineTo || endpoint.host === confineTo);
  let closed = false;
  return {
    port: socket.address().port,
    send(datagram, to) {
      if (isAllowed(to)) socket.trySend(datagram, to.port, to.host);
    },
    listen(receive) {
      socket.on('message', (datagram, { host, port }) => {
        if (closed || !isAllowed({ host, port })) return;
        try {
          receive(datagram, { host, port });
        } catch (error) {
          log.warn(`A datagram from ${host}:${port} could not be handled: ${messageOf(error)}`);
        }
      });
    },
    openStream(id, to, role) {
      if (closed || id === 0 || streamIds.has(id) || !isAllowed(to)) return null;
      streamIds.add(id);
      const raw = udx.createStream(id).on('close', () => streamIds.delete(id));
      raw.connect(socket, id, to.port, to.host);
      const noise = new SecretStream(role === 'initiator', raw, {
        keyPair: key.keyPair(),
        enableSend: false,
      });
      noise.on('error', (error) => {
        if (!hasCode(error, 'ECONNRESET')) log.info(`The stream to ${to.host} ended: ${error.message}`);
      });
      return { raw, noise };
    },
    close() {
      closed = true;
      return socket.close();
    },
  };
}

async function bind(udx: UDX, port: number, host: string): Promise<UdxSocket> {
  const socket = udx.createSocket();
  try {
    socket.bind(port, host);
    return socket;
  } catch (cause) {
    void socket.close();
    if (port !== 0) return bind(udx, 0, host);
    throw new ShenasError(
      'invalid',
      `The mesh cannot listen on ${host}: ${messageOf(cause)}. ` +
        'Set SHENAS_MESH_HOST to an IPv4 address of this machine, or unset it.',
      { cause },
    );
  }
}
