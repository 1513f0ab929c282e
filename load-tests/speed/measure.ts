/** Time and memory from /proc, which in the benchmark's namespace lists only what it started. */
import { readdirSync, readFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { basename } from 'node:path';

const ticksPerSecond = 100;

function readProc(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch (error) {
    if (error.code === 'ENOENT' || error.code === 'ESRCH') return '';
    throw error;
  }
}

const allPids = () => readdirSync('/proc').map(Number).filter(Boolean);
const stackPids = () => allPids().filter((pid) => pid !== 1 && pid !== process.pid);

/** Of every process, living or ended, but for this one's own work of serving and checking. */
function cpuSeconds() {
  let ticks = 0;
  for (const pid of allPids()) {
    const times = readProc(pid, 'stat').split(') ').at(-1).split(' ').slice(11, 15).map(Number);
    ticks += sum(pid === process.pid ? times.slice(2) : times);
  }
  return ticks / ticksPerSecond;
}

export function sum(numbers) {
  return numbers.reduce((total, each) => total + each, 0);
}

/** With `countOwn`, the work done in this process counts too. */
export async function timed(work, { countOwn = false } = {}) {
  const [cpuBefore, ownBefore, start] = [cpuSeconds(), process.cpuUsage(), performance.now()];
  const result = await work();
  const wall = (performance.now() - start) / 1000;
  const own = countOwn ? sum(Object.values(process.cpuUsage(ownBefore))) / 1e6 : 0;
  return { wall, cpu: cpuSeconds() - cpuBefore + own, load: loadavg()[0], result };
}

function megabytesOf(pid, file, field) {
  return (Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(readProc(pid, file))?.[1] ?? 0) * 1024) / 1e6;
}

function nameOf(pid) {
  const words = readProc(pid, 'cmdline').split('\0').filter(Boolean);
  return words[0]?.startsWith('PM2') ? 'pm2' : basename(words.at(-1) ?? '', '.conf');
}

/**
 * Pairs of a name and its PSS in MB, as though the stack were alone. The kernel would charge a part of Node's and
 * DuckDB's code to other programs that have the same files open, such as this one.
 */
export function pssByProcess() {
  const kilobytesByMapping = new Map();
  for (const pid of stackPids()) {
    const mapping = /^\S+ (\S+ \S+ \S+ [1-9]\d*) [^]*?^Rss:\s*(\d+)[^]*?^Anonymous:\s*(\d+)/gm;
    for (const [, place, resident, own] of readProc(pid, 'smaps').matchAll(mapping))
      kilobytesByMapping.set(place, Math.max(kilobytesByMapping.get(place) ?? 0, resident - own));
  }
  const each = stackPids().map((pid) => [nameOf(pid), megabytesOf(pid, 'smaps_rollup', 'Pss_Anon')]);
  return [...each, ['mapped files', (sum([...kilobytesByMapping.values()]) * 1024) / 1e6]];
}

/** Adds `peak` to a timing: the most that the processes held at once, in MB, looking ten times a second. */
export async function withPeak(timing) {
  let peak = 0;
  const held = (pid) => megabytesOf(pid, 'status', 'RssAnon');
  const timer = setInterval(() => (peak = Math.max(peak, sum(stackPids().map(held)))), 100);
  return { ...(await timing().finally(() => clearInterval(timer))), peak };
}
