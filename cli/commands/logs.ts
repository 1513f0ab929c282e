import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ShenasError } from '../../lib/errors.ts';
import { commandOf, homeAt, type Home } from '../../lib/home.ts';
import type { JsonOption } from '../arguments.ts';
import { formatLogLine, parseLogLine, type LogLine } from '../log-lines.ts';
import { print, write } from '../output.ts';
import { swarms } from '../stack/swarms.ts';

const tailBytes = 8_000_000;
const followMs = 200;

export async function logs(
  service: string | undefined,
  { follow, lines, json }: JsonOption & { follow?: boolean; lines: number },
  home: Home = homeAt(),
): Promise<void> {
  const known = ['nats', ...swarms[home.role].serviceNames];
  if (service !== undefined && !known.includes(service)) {
    throw new ShenasError('not-found', `There is no service ${service}. Choose one of: ${known.join(', ')}.`);
  }
  if (!existsSync(home.serviceLogs)) {
    throw new ShenasError(
      'not-found',
      `Nothing has run in ${home.root} yet. Start with \`${commandOf(home)} up\`.`,
    );
  }
  const readers = (service ? [service] : known).map((name) => logReader(home, name));
  async function printNew(limit: number): Promise<void> {
    const found = (await Promise.all(readers.map((read) => read()))).flat();
    found.sort((a, b) => Date.parse(a.time ?? '') - Date.parse(b.time ?? ''));
    for (const line of found.slice(Math.max(0, found.length - limit))) {
      await (json ? write(`${JSON.stringify(line)}\n`) : print(formatLogLine(line)));
    }
  }
  await printNew(lines);
  if (!follow) return;
  for (;;) {
    await sleep(followMs);
    await printNew(Infinity);
  }
}

/** Each call gives the whole lines written since the last. */
function logReader(home: Home, service: string): () => Promise<LogLine[]> {
  const path = join(home.serviceLogs, `${service}.log`);
  let offset = 0;
  return async () => {
    if (!existsSync(path)) return [];
    await using file = await open(path);
    const { size, mtime } = await file.stat();
    if (size < offset) offset = 0;
    const start = Math.max(offset, size - tailBytes);
    const { buffer } = await file.read({ buffer: Buffer.alloc(size - start), position: start });
    const first = start > offset ? buffer.indexOf('\n') + 1 : 0;
    const end = buffer.lastIndexOf('\n') + 1;
    offset = start + end;
    const texts = buffer.toString('utf8', first, end).split('\n').filter(Boolean);
    const parsed = texts.map((text) => parseLogLine(service, text));
    // A crash's plain text has no time; it sorts with the line before it.
    let time = parsed.find((line) => line.time)?.time ?? mtime.toISOString();
    for (const line of parsed) time = line.time ??= time;
    return parsed;
  };
}
