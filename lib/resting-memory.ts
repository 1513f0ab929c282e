import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const lookMs = 10_000;
const restingCpuMs = 150;
const worthBytes = 4 * 2 ** 20;

/** Left alone, V8 keeps for good much of the heap that a start or an import needed. */
export function shrinkAtRest(): void {
  let cpuBefore = process.cpuUsage();
  let leastBytes = 0;
  let collect: NodeJS.GCFunction | undefined;
  setInterval(() => {
    const { user, system } = process.cpuUsage(cpuBefore);
    cpuBefore = process.cpuUsage();
    if ((user + system) / 1000 > restingCpuMs || heldBytes() < leastBytes + worthBytes) return;
    (collect ??= exposeCollector())({ type: 'major', flavor: 'last-resort' });
    leastBytes = heldBytes();
  }, lookMs).unref();
}

function heldBytes(): number {
  const { heapTotal, external } = process.memoryUsage();
  return heapTotal + external;
}

function exposeCollector(): NodeJS.GCFunction {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as NodeJS.GCFunction;
}
