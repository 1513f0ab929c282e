import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo, Server } from 'node:net';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../lib/durable-file.ts';
import { hasCode, ShenasError } from '../lib/errors.ts';
import type { Home } from '../lib/home.ts';
import { defaultPort } from '../lib/serving.ts';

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

/** Servers, each with the address that it listens on. They share one port. */
export type Doors = [server: Server, host: string][];

/** Gives the port. A picked one is kept where it can be, so that open pages stay signed in over a restart. */
export async function listenOnPort(doors: Doors, port: number, home: Home): Promise<number> {
  const file = join(home.state, 'gateway-port.json');
  const wanted = port === anyFreePort ? readPickedPort(file) : port;
  let taken: number;
  try {
    taken = await listen(doors, wanted);
  } catch (error) {
    if (!hasCode(error, 'EADDRINUSE') && !hasCode(error, 'EACCES')) throw error;
    if (port !== anyFreePort) {
      const cause = hasCode(error, 'EACCES') ? 'is not open to this user' : 'is already in use';
      const cure = 'Choose another with `shenasctl up --port N`; `--port 0` picks a free one.';
      throw new ShenasError('unavailable', `Port ${port} ${cause}. ${cure}`, { cause: error });
    }
    taken = await listen(doors, anyFreePort);
  }
  if (port === anyFreePort && taken !== wanted)
    writeFileDurably(file, JSON.stringify({ format: 1, port: taken }));
  return taken;
}

async function listen(doors: Doors, wanted: number): Promise<number> {
  let port = wanted;
  try {
    for (const [server, host] of doors) {
      await once(server.listen(port, host), 'listening');
      ({ port } = server.address() as AddressInfo);
    }
    return port;
  } catch (error) {
    for (const [server] of doors) server.close();
    throw error;
  }
}

function readPickedPort(file: string): number {
  try {
    return pickedPortFile.safeParse(JSON.parse(readFileSync(file, 'utf8'))).data?.port ?? anyFreePort;
  } catch (error) {
    if (hasCode(error, 'ENOENT') || error instanceof SyntaxError) return anyFreePort;
    throw error;
  }
}
