export interface Debounced {
  request(): void;
  cancel(): void;
}

/** Requests that never pause put the work off by no more than this many waits. */
const longestWaits = 10;

/** Runs the work once requests have paused for `waitMs`. Those that come during a run are served by one more. */
export function createDebounced(
  work: () => Promise<unknown>,
  waitMs: number,
  onError: (error: unknown) => void,
): Debounced {
  let timer: NodeJS.Timeout | undefined;
  let wantedSince: number | undefined;
  let isRunning = false;

  function request(): void {
    wantedSince ??= Date.now();
    if (isRunning) return;
    clearTimeout(timer);
    const left = wantedSince + longestWaits * waitMs - Date.now();
    timer = setTimeout(() => void run(), Math.max(0, Math.min(waitMs, left)));
  }

  async function run(): Promise<void> {
    wantedSince = undefined;
    isRunning = true;
    await work().catch(onError);
    isRunning = false;
    if (wantedSince !== undefined) request();
  }

  return {
    request,
    cancel() {
      wantedSince = undefined;
      clearTimeout(timer);
    },
  };
}
