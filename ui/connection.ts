import { errorToMessage, type RequestOptions } from '@shenas/sdk/browser';
import type { Api, Backend } from './api.ts';
import {
  finishWipe,
  isCopyWanted,
  loadOffline,
  noteWipe,
  wantCopy,
  wantCopyIfCheckInsWait,
} from './copy-choice.ts';
import type { CopyListener, OfflineCopy } from './offline/offline-copy.ts';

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
    wantCopyIfCheckInsWait();
    this.followChoice();
  }

  async fetch(path: string, options?: RequestOptions): Promise<Response> {
    await this.#settled;
    return (this.copy ?? this.#api).fetch(path, options);
  }

  upload(path: string, file: Blob, onProgress: (share: number) => void): Promise<string> {
    return this.#api.upload(path, file, onProgress);
  }

  turnOn(): void {
    wantCopy();
    this.followChoice();
  }

  /** Check-ins that wait are kept for the next sign-in, unless the person has agreed to lose them. */
  async turnOff(choice: { keepsWaiting: boolean }): Promise<void> {
    noteWipe(choice);
    this.copy?.close();
    await finishWipe().finally(() => this.followChoice());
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
