import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { isIPv6, type AddressInfo } from 'node:net';
import type { Settings } from '../../../lib/coordinator-settings.ts';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { takePort } from '../ports.ts';
import type { CoordinatorContext } from '../run.ts';

const timeouts = {
  headersTimeout: 20_000,
  requestTimeout: 120_000,
  // Longer than a device's cycle, so that an idle device pays for no new handshake.
  keepAliveTimeout: 75_000,
};
/** When a copy dies, all of its devices dial the others at once. */
const backlog = 4096;

export async function listen(
  { home, settings }: CoordinatorContext,
  handler: RequestListener,
): Promise<{ url: string; server: Server }> {
  const { host, tls } = settings;
  const server = tls ? createSecureServer(tls, handler) : createServer(timeouts, handler);
  const port = await takePort(
    home,
    { name: 'gateway', port: settings.port, flag: '--port' },
    async (wanted) => {
      await once(server.listen({ port: wanted, host, backlog }), 'listening');
      return (server.address() as AddressInfo).port;
    },
  );
  const own = `${tls ? 'https' : 'http'}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  return { url: settings.publicUrl ?? own, server };
}

function createSecureServer({ cert, key }: NonNullable<Settings['tls']>, handler: RequestListener): Server {
  try {
    return createTlsServer({ ...timeouts, cert: readFileSync(cert), key: readFileSync(key) }, handler);
  } catch (error) {
    const cure = 'Give --tls-cert a PEM certificate chain, and --tls-key its key.';
    throw new ShenasError('invalid', `Cannot use the TLS certificate (${messageOf(error)}). ${cure}`);
  }
}
