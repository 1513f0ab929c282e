import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../lib/durable-file.ts';
import { hasCode, ShenasError } from '../lib/errors.ts';
import type { Home } from '../lib/home.ts';

const defaultPort = 7280;
const anyFreePort = 0;
const highestPort = 65_535;
const pickedPortFile = z.object({ format: z.literal(1), port: z.int().min(1).max(highestPort) });

export function parsePort(setting: string | undefined): number {
  if (!setting) return defaultPort;
  if (/^\d+$/.test(setting) && Number(setting) <= highestPort) return Number(setting);
  throw new ShenasError(
    'invalid',
    `"${setting}" is not a port. Give --port a number from 0 to ${highestPort}.`,
  );
}

/** Gives the address. A picked port is kept where it can be, so that open pages stay signed in over a restart. */
export async function listenOnLoopback(server: Server, port: number, home: Home): Promise<string> {
  const file = join(home.state, 'gateway-port.json');
  const wanted = port === anyFreePort ? readPickedPort(file) : port;
  try {
    await listen(server, wanted);
  } catch (error) {
    if (!hasCode(error, 'EADDRINUSE') && !hasCode(error, 'EACCES')) throw error;
    if (port !== anyFreePort) {
      const cause = hasCode(error, 'EACCES') ? 'is not open to this user' : 'is already in use';
      const cure = 'Choose another with `shenasctl up --port N`; `--port 0` picks a free one.';
      throw new ShenasError('unavailable', `Port ${port} ${cause}. ${cure}`, { cause: error });
    }
    await listen(server, anyFreePort);
  }
  const taken = (server.address() as AddressInfo).port;
  if (port === anyFreePort && taken !== wanted)
    writeFileDurably(file, JSON.stringify({ format: 1, port: taken }));
  return `http://127.0.0.1:${taken}`;
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
}

function readPickedPort(file: string): number {
  try {
    return pickedPortFile.safeParse(JSON.parse(readFileSync(file, 'utf8'))).data?.port ?? anyFreePort;
  } catch (error) {
    if (hasCode(error, 'ENOENT') || error instanceof SyntaxError) return anyFreePort;
    throw error;
  }
}
