import { errorToMessage, type RequestOptions } from '@shenas/sdk/browser';
import type { Api, Backend } from './api.ts';
import type { CopyListener, OfflineCopy } from './offline/offline-copy.ts';

/** `on`; `leaving` during a wipe; `waiting` after one that kept check-ins for the next sign-in. */
const choiceKey = 'shenas.offline';

/** Nothing of the offline copy is fetched until it is turned on. */
const loadOffline = (): Promise<typeof import('./offline/index.ts')> => import('./offline/index.ts');

/** What the components' requests go through: the gateway, or the offline copy that stands in for it. */
export class Connection implements Backend {
  copy: OfflineCopy | undefined;
  problem: string | undefined;
  readonly #api: Api;
  readonly #listener: CopyListener;
  #settled: Promise<void> = Promise.resolve();
  #isClosed = false;

  constructor(api: Api, listener: CopyListener) {
    this.#api = api;
    this.#listener = listener;
    const choice = localStorage.getItem(choiceKey);
    if (choice === 'leaving') void this.turnOff({ keepsWaiting: true });
    else if (choice === 'waiting') this.turnOn();
    else this.followChoice();
  }

  async fetch(path: string, options?: RequestOptions): Promise<Response> {
    await this.#settled;
    return (this.copy ?? this.#api).fetch(path, options);
  }

  upload(path: string, file: Blob, onProgress: (share: number) => void): Promise<string> {
    return this.#api.upload(path, file, onProgress);
  }

  turnOn(): void {
    localStorage.setItem(choiceKey, 'on');
    this.followChoice();
  }

  /** Check-ins that wait are kept for the next sign-in, unless the person has agreed to lose them. */
  async turnOff({ keepsWaiting }: { keepsWaiting: boolean }): Promise<void> {
    if (localStorage.getItem(choiceKey) === null) return;
    // Loaded first: with the gateway away, its script is in the cache that is about to go.
    const { wipe } = await loadOffline();
    this.copy?.close();
    // Other tabs stop at this, and so let go of the copy.
    localStorage.setItem(choiceKey, 'leaving');
    const isAnyWaiting = await wipe({ keepsWaiting });
    if (isAnyWaiting) localStorage.setItem(choiceKey, 'waiting');
    else localStorage.removeItem(choiceKey);
    this.followChoice();
  }

  /** Another tab may have made the choice. */
  followChoice(): void {
    this.#settled = this.#settled
      .then(async () => {
        if (isCopyWanted() && !this.copy)
          this.copy = new (await loadOffline()).OfflineCopy(this.#api, this.#listener);
        this.problem = undefined;
        if (isCopyWanted() && !this.#isClosed) return;
        this.copy?.close();
        this.copy = undefined;
      })
      .catch((error: unknown) => void (this.problem = errorToMessage(error)))
      .then(() => this.#listener.stateChanged());
  }

  close(): void {
    this.#isClosed = true;
    this.copy?.close();
  }
}

function isCopyWanted(): boolean {
  return localStorage.getItem(choiceKey) === 'on';
}
