/** A host writes `settings.json`. `up` lays its flags over it, and leaves the result for the services. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { parseOrExplain } from './bus.ts';
import { largestLetterBytes, smallestLetterBytes } from './coordinator-protocol.ts';
import { writeFileDurably } from './durable-file.ts';
import { messageOf, ShenasError } from './errors.ts';
import { federationLimits } from './federation/limits.ts';
import type { Home } from './home.ts';

const mebibyte = 1024 * 1024;
const daySeconds = 86_400;
const address = z.union([z.ipv4(), z.ipv6()], 'expected an IP address, such as 0.0.0.0');
const port = z.int().min(0).max(65_535);
const count = z.int().positive();
const seconds = count.max(3650 * daySeconds);

const limits = z.strictObject({
  letterBytes: count.min(smallestLetterBytes).max(largestLetterBytes).default(largestLetterBytes),
  pairBytes: count.default(64 * mebibyte),
  pairLetters: count.max(10_000).default(2048),
  storageBytes: count.default(8192 * mebibyte),
  registryBytes: count.default(256 * mebibyte),
  allowedIds: count.max(256).default(64),
  instances: count.max(32).default(16),
  letterSeconds: seconds.default(30 * daySeconds),
  recordSeconds: seconds.default(90 * daySeconds),
  keyRequestsPerSecond: count.default(200),
  addressRequestsPerSecond: count.default(500),
  addressOpenRequests: count.default(256),
  busyRequests: count.default(256),
  connections: count.default(16_384),
});
export type Limits = z.infer<typeof limits>;

const phaseSeconds = z
  .number()
  .min(0.1)
  .max(14 * daySeconds);
const rounds = z.strictObject({
  /** From one round's first participant to the next one's opening. 19 days are at most 20 rounds in a year. */
  intervalSeconds: z
    .number()
    .min(0)
    .max(365 * daySeconds)
    .default(19 * daySeconds),
  /** Days, so that a laptop that is on for an hour on most of them can answer every phase. */
  joinSeconds: phaseSeconds.default(3 * daySeconds),
  phaseSeconds: phaseSeconds.default(3 * daySeconds),
  participants: count.min(2).max(federationLimits.participants).default(federationLimits.participants),
  weights: count.max(federationLimits.weights).default(federationLimits.weights),
  tasks: count.max(1024).default(256),
  tasksPerDevice: count.default(32),
  taskSeconds: seconds.default(400 * daySeconds),
  messageBytes: count.default(1024 * mebibyte),
});
export type RoundSettings = z.infer<typeof rounds>;

const settings = z.strictObject({
  format: z.literal(1),
  host: address.default('127.0.0.1'),
  port: port.default(7281),
  /** For a gateway that listens only to a reverse proxy, since STUN cannot pass through one. */
  stunHost: address.optional(),
  stunPorts: z.tuple([port, port]).optional(),
  tls: z.strictObject({ cert: z.string(), key: z.string() }).optional(),
  /** When set, a request signed for any other host is refused. */
  publicUrl: z.url({ protocol: /^https?$/ }).optional(),
  /** Takes a caller's address from the last entry of X-Forwarded-For. */
  behindProxy: z.boolean().default(false),
  /** The cluster that holds the state. Without it, the coordinator's own nats-server does. */
  nats: z
    .strictObject({
      urls: z.array(z.string().regex(/^[^@]+$/, 'give credentials as token, or user and pass')).min(1),
      replicas: count.max(5).default(1),
      token: z.string().optional(),
      user: z.string().optional(),
      pass: z.string().optional(),
    })
    .optional(),
  limits: limits.prefault({}),
  rounds: rounds.prefault({}),
});
export type Settings = z.infer<typeof settings>;

export function chooseSettings(home: Home, flags: Partial<Settings>): Settings {
  const path = join(home.root, 'settings.json');
  const written = existsSync(path) ? readSettings(path) : { format: 1 };
  return parseOrExplain(settings, { ...written, ...flags });
}

export function putInForce(home: Home, chosen: Settings): void {
  writeFileDurably(join(home.run, 'settings.json'), JSON.stringify(chosen));
}

export function settingsInForce(home: Home): Settings {
  return readSettings(join(home.run, 'settings.json'));
}

function readSettings(path: string): Settings {
  try {
    return parseOrExplain(settings, JSON.parse(readFileSync(path, 'utf8')));
  } catch (error) {
    // The parser's own message quotes the file, which may hold a password.
    const cause =
      error instanceof SyntaxError ? 'it is not JSON. Correct it and try again.' : messageOf(error);
    throw new ShenasError('invalid', `Cannot use ${path}: ${cause}`);
  }
}
