import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { takePort } from '../ports.ts';
import { addressToCaller, createRateLimit, plainAddress } from '../rate-limit.ts';
import { runCoordinatorService } from '../run.ts';
import { answerBinding } from './binding.ts';

const standardPort = 3478;

await runCoordinatorService('stun', async ({ home, log, settings }) => {
  const secondsToWait = createRateLimit(settings.limits.addressRequestsPerSecond);
  const host = settings.stunHost ?? settings.host;
  const sockets: Socket[] = [];

  async function serve(wanted: number): Promise<number> {
    const socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
    await once(socket.bind(wanted, host), 'listening').catch((error: unknown) => {
      socket.close();
      throw error;
    });
    socket.on('error', (error) => log.debug({ err: error }, 'not answered'));
    socket.on('message', (datagram, { address, port }) => {
      if (port === 0 || secondsToWait(addressToCaller(address)) > 0) return;
      const answer = answerBinding(datagram, plainAddress(address), port);
      if (answer) socket.send(answer, port, address);
    });
    sockets.push(socket);
    return socket.address().port;
  }

  // Two ports, because a NAT that shows each a different address is symmetric.
  const ports: number[] = [];
  for (const [index, port] of (settings.stunPorts ?? [0, 0]).entries()) {
    const preferred = settings.stunPorts || settings.port === 0 ? undefined : standardPort + index;
    ports.push(await takePort(home, { name: `stun-${index}`, port, preferred, flag: '--stun-port' }, serve));
  }
  return {
    actions: { 'stun.ports': () => ports },
    stop: () => sockets.forEach((socket) => socket.close()),
  };
});
