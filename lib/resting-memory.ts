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
    trimMalloc();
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

/** Until asked, glibc keeps all freed memory that lies below a block in use. */
function trimMalloc(): void {
  try {
    const definitions = { malloc_trim: { arguments: ['uint64'], return: 'int32' } } as const;
    const { lib, functions } = process.getBuiltinModule('node:ffi').dlopen('libc.so.6', definitions);
    functions.malloc_trim(0n);
    lib.close();
  } catch {
    // Another C library, or a Node without FFI.
  }
}
