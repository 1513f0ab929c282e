import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ShenasError } from '../../lib/errors.ts';
import { commandOf, homeAt, type Home } from '../../lib/home.ts';
import { formatLogLine } from '../../lib/log-lines.ts';
import { logReader } from '../../lib/log-reader.ts';
import type { JsonOption } from '../arguments.ts';
import { print, write } from '../output.ts';
import { swarms } from '../stack/swarms.ts';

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
