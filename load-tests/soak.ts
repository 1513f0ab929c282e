/**
 * Keeps a stack at work for some minutes (20 unless given), and fails if a process's memory or open files grow.
 * The second quarter of the run is compared with the last, since the first is spent warming up. Linux only.
 */
import { globSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startStack } from '../test/support/stack.ts';

type Sample = Record<string, { megabytes: number; files: number }>;

const minutes = Number(process.argv[2] ?? 20);
if (!(minutes >= 1 && minutes <= 1440)) throw new Error('Give the minutes as a number from 1 to 1440.');
const roundMs = 3_000;
const mostGrowth = { share: 0.1, megabytes: 8, files: 3 };
const stack = await startStack();

async function call(method: string, path: string, body?: object | string, status = 200): Promise<string> {
  const response = await fetch(stack.url + path, {
    method,
    headers: { authorization: `Bearer ${stack.token}` },
    body: typeof body === 'object' ? JSON.stringify(body) : body,
  });
  const text = await response.text();
  if (response.status !== status) throw new Error(`${method} ${path}: ${response.status} ${text}`);
  return text;
}

/** What a busy person's dashboard does, with a refused query and two answers that are abandoned. */
async function work(round: number): Promise<void> {
  const date = new Date(Date.UTC(2020, 0, 1 + round)).toISOString().slice(0, 10);
  await call('POST', '/api/journal', { date, text: `Entry ${round}`, mood: 1 + (round % 5) });
  for (const view of ['daily', 'journal']) await call('POST', '/api/query', { sql: `FROM metrics.${view}` });
  await call('POST', '/api/query', { sql: 'FROM metrics.missing' }, 400);
  const headers = { authorization: `Bearer ${stack.token}` };
  const body = JSON.stringify({ sql: 'FROM range(10000000)' });
  await (await fetch(`${stack.url}/api/query`, { method: 'POST', headers, body })).body?.cancel();
  await (await fetch(`${stack.url}/api/events`, { headers })).body?.cancel();
  if (round % 10 !== 0) return;
  await call('POST', '/api/imports?name=habits.csv', `Date,Pages read\n${date},${round}\n`);
  for (const path of ['plugins', 'pipes/status', 'mesh', 'learning']) await call('GET', `/api/${path}`);
}

function sample(services: { name: string; pid: number }[]): Sample {
  return Object.fromEntries(
    services.map(({ name, pid }) => {
      // Its own memory: a share of the pages that processes have in common changes with who else runs.
      const kilobytes = Number(/RssAnon:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
      return [name, { megabytes: (kilobytes * 1024) / 1e6, files: readdirSync(`/proc/${pid}/fd`).length }];
    }),
  );
}

function median(samples: Sample[], name: string, measure: 'megabytes' | 'files'): number {
  const values = samples.map((one) => one[name]?.[measure] ?? NaN).sort((a, b) => a - b);
  return Math.round(values[values.length >> 1] ?? NaN);
}

try {
  const supervisor = Number(readFileSync(join(stack.home, 'run', 'pm2', 'pm2.pid'), 'utf8'));
  const services = [...(await stack.status()).services, { name: 'pm2', pid: supervisor }];
  const samples: Sample[] = [];
  const endsAt = Date.now() + minutes * 60_000;
  while (Date.now() < endsAt) {
    await Promise.all([work(samples.length), sleep(roundMs)]);
    samples.push(sample(services));
  }
  const quarter = samples.length >> 2;
  const quarters = [0, 1, 2, 3].map((index) => samples.slice(index * quarter, (index + 1) * quarter));
  const rows = services.map(({ name }) => {
    const megabytes = quarters.map((span) => median(span, name, 'megabytes'));
    const files = quarters.map((span) => median(span, name, 'files'));
    const [, early = NaN, , late = NaN] = megabytes;
    const [, earlyFiles = NaN, , lateFiles = NaN] = files;
    const isFlat =
      late - early <= Math.max(early * mostGrowth.share, mostGrowth.megabytes) &&
      lateFiles - earlyFiles <= mostGrowth.files;
    return { name, 'MB by quarter': megabytes.join(' '), 'files by quarter': files.join(' '), isFlat };
  });
  console.table(rows);
  const staged = globSync(join(stack.home, 'staging', '**')).filter((path) =>
    statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
  console.log(`${samples.length} rounds in ${minutes} minutes; ${staged.length} files are staged.`);
  if (!rows.every(({ isFlat }) => isFlat)) process.exitCode = 1;
} finally {
  await stack.stop();
}
