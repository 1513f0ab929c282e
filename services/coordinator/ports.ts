import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { hasCode, messageOf, ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';

export interface PortWish {
  name: string;
  /** 0 for any. */
  port: number;
  /** Tried first, if any will do. */
  preferred?: number;
  flag: string;
}

const pickedPort = z.object({ format: z.literal(1), port: z.int() });

/** A picked port is taken again after a restart, where it can be, since devices have been told of it. */
export async function takePort(
  home: Home,
  wish: PortWish,
  bind: (port: number) => Promise<number>,
): Promise<number> {
  const file = join(home.state, `${wish.name}-port.json`);
  try {
    if (wish.port !== 0) return await bind(wish.port);
    const before = existsSync(file) ? pickedPort.parse(JSON.parse(readFileSync(file, 'utf8'))).port : 0;
    const port = await bind(wish.preferred ?? before).catch((error: unknown) => {
      if (hasCode(error, 'EADDRINUSE')) return bind(0);
      throw error;
    });
    if (port !== before) writeFileDurably(file, JSON.stringify({ format: 1, port }));
    return port;
  } catch (error) {
    const cure = `Choose another --host or ${wish.flag}; 0 picks a free port.`;
    throw new ShenasError('unavailable', `Cannot listen (${messageOf(error)}). ${cure}`, { cause: error });
  }
}
