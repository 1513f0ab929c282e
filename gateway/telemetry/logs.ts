import { z } from 'zod';
import { serviceNames } from '../../lib/contracts/index.ts';
import type { Home } from '../../lib/home.ts';
import type { LogLine } from '../../lib/log-lines.ts';
import { logReader } from '../../lib/log-reader.ts';

const logNames = ['nats', ...serviceNames] as const;

export const logFilter = z.object({
  service: z.enum(logNames).optional(),
  /** Such as a trace id. */
  text: z.string().max(200).optional(),
  level: z.enum(['all', 'problems']).optional(),
  limit: z.coerce.number().int().min(1).max(1_000).default(100),
});

const searchedBytes = 2_000_000;
const routine = /^\{"level":"(info|debug)"|^\[\d+\] \S+ \S+ \[INF\]/;

/** Newest first, from the end of each file. */
export async function readLogs(
  home: Home,
  { service, text = '', level, limit }: z.output<typeof logFilter>,
): Promise<LogLine[]> {
  const wanted = text.toLowerCase();
  const choose = (lines: string[]): string[] =>
    lines
      .filter((line) => !(level === 'problems' && routine.test(line)))
      .filter((line) => !wanted || line.toLowerCase().includes(wanted))
      .slice(-limit);
  const found = await Promise.all(
    (service ? [service] : logNames).map((name) =>
      logReader(home, name, { tailBytes: searchedBytes, choose })(),
    ),
  );
  return found
    .flat()
    .sort((a, b) => Date.parse(a.time ?? '') - Date.parse(b.time ?? ''))
    .slice(-limit)
    .reverse();
}
