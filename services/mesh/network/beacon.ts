/**
 * The multicast group on which devices of one network find each other. It has a socket of its own, since all
 * devices must listen on one port and udx-native cannot choose the interface that a multicast leaves by.
 */
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { messageOf } from '../../../lib/errors.ts';
import { isLoopback } from './addresses.ts';
import type { NetworkParts } from './types.ts';

const beaconGroup = { host: '239.255.72.80', port: 7281 };

export interface Beacon {
  /** Listens on the networks of these addresses and no others, and sends the datagrams to each. */
  announce(hosts: string[], datagrams: () => Buffer[]): Promise<void>;
  close(): Promise<void>;
}

export function createBeacon(
  receive: (datagram: Buffer, host: string) => void,
  log: NetworkParts['log'],
): Beacon {
  let socket: Socket | null = null;
  let joined = '';
  let turn = Promise.resolve();
  let closed = false;
  const reported = new Set<string>();

  function report(error: unknown): void {
    const message = `Peers may not be found on the local network: ${messageOf(error)}`;
    if (!reported.has(message)) log.warn(message);
    reported.add(message);
  }

  function leave(): void {
    socket?.close();
    socket = null;
    joined = '';
  }

  async function join(hosts: string[]): Promise<void> {
    leave();
    if (hosts.length === 0) return;
    const next = createSocket({ type: 'udp4', reuseAddr: true });
    socket = next.on('error', report).unref();
    next.on('message', (datagram, { address }) => {
      try {
        receive(datagram, address);
      } catch (error) {
        report(error);
      }
    });
    await once(next.bind(beaconGroup.port), 'listening');
    joined = hosts.join();
    for (const host of hosts) {
      try {
        next.addMembership(beaconGroup.host, host);
      } catch (error) {
        report(error);
      }
    }
  }

  async function sendFrom(host: string, datagrams: Buffer[]): Promise<void> {
    const sender = socket;
    if (!sender) return;
    sender.setMulticastInterface(host);
    for (const datagram of datagrams)
      await new Promise<void>((resolve, reject) =>
        sender.send(datagram, beaconGroup.port, beaconGroup.host, (error) =>
          error ? reject(error) : resolve(),
        ),
      );
  }

  return {
    announce(addresses, datagrams) {
      const hosts = addresses.filter((host) => !isLoopback(host));
      // One at a time: the outgoing interface is a setting of the socket.
      turn = turn
        .then(async () => {
          if (closed) return;
          if (hosts.join() !== joined) await join(hosts);
          for (const host of hosts) await sendFrom(host, datagrams()).catch(report);
        })
        .catch(report);
      return turn;
    },
    async close() {
      closed = true;
      await turn;
      leave();
    },
  };
}
