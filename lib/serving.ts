/** How the gateway serves other machines. `up` writes it, and it lasts until the stack stops. */
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from './durable-file.ts';
import type { Home } from './home.ts';

export const serving = z.object({
  /** An IP address to listen on, beside 127.0.0.1. */
  host: z.string().optional(),
  /** What links call this machine. */
  name: z.string().optional(),
  /** Files. Without them `host` is served in the clear. `authority` is there if shenas made them. */
  tls: z.object({ cert: z.string(), key: z.string(), authority: z.string().optional() }).optional(),
  /** The origin that a reverse proxy answers at. */
  publicUrl: z.string().optional(),
});
export type Serving = z.infer<typeof serving>;

export const defaultPort = 7280;

const servingFile = (home: Home): string => join(home.run, 'serving.json');

export function readServing(home: Home): Serving {
  if (!existsSync(servingFile(home))) return {};
  const content = JSON.parse(readFileSync(servingFile(home), 'utf8'));
  return z.object({ format: z.literal(1), serving }).parse(content).serving;
}

export function writeServing(home: Home, settings: Serving): void {
  if (Object.keys(settings).length === 0) rmSync(servingFile(home), { force: true });
  else writeFileDurably(servingFile(home), JSON.stringify({ format: 1, serving: settings }));
}

/** The last certificate of a chain. The file may hold a key too. */
export function readAuthority(file: string): X509Certificate {
  const chain = readFileSync(file, 'utf8').match(
    /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g,
  );
  return new X509Certificate(chain?.at(-1) ?? '');
}

export const isEveryAddress = (host: string): boolean => host === '0.0.0.0' || host === '::';

export const isLoopback = (address: string): boolean => /^(::ffff:)?127\.|^::1$/.test(address);

export const hostInUrl = (host: string): string => (isIP(host) === 6 ? `[${host}]` : host);

/** Those that another machine may reach, IPv4 first. */
export function ownAddresses(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ internal, address }) => !internal && !address.startsWith('fe80:'))
    .toSorted((a, b) => a.family.localeCompare(b.family))
    .map(({ address }) => address);
}
