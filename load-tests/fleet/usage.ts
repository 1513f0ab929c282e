/** What processes have used, from Linux's /proc. */
import { readdirSync, readFileSync } from 'node:fs';

export interface Usage {
  cpuSeconds: number;
  /** Resident memory that no file backs. */
  megabytes: number;
  handles: number;
}

const ticksPerSecond = 100;

export function usageOf(pids: number[]): Usage {
  const total = { cpuSeconds: 0, megabytes: 0, handles: 0 };
  for (const pid of pids) {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)?.split(' ') ?? [];
    const kilobytes = /^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
    total.cpuSeconds += (Number(fields[11]) + Number(fields[12])) / ticksPerSecond;
    total.megabytes += (Number(kilobytes) * 1024) / 1e6;
    total.handles += readdirSync(`/proc/${pid}/fd`).length;
  }
  return total;
}
