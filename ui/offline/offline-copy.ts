import { errorToMessage, type RequestOptions } from '@shenas/sdk/browser';
import { Unreachable, type Backend } from '../api.ts';
import { installServiceWorker } from './kept-files.ts';
import { requestToWaiting, sendWaiting, waitingToAnswer } from './outbox.ts';
import { Presence } from './presence.ts';
import { refreshCopy } from './refresh.ts';
import { StandIn } from './stand-in.ts';
import { changeWaiting, exclusively, readIndex, readWaiting, type Waiting } from './storage.ts';
import { takingTurns } from './turns.ts';

export interface CopyListener {
  stateChanged(): void;
  /** Queries may now have other answers. */
  dataChanged(): void;
}

/** Passes requests to the gateway while it answers, keeping the copy current, and to the copy while it does not. */
export class OfflineCopy {
  /** When the copy was last known to be current. Undefined until one has been made. */
  checkedAt: number | undefined;
  /** Of the first copy, from 0 to 1. */
  progress = 0;
  waiting: Waiting[] = [];
  problem: string | undefined;
  readonly #api: Backend;
  readonly #listener: CopyListener;
  readonly #presence: Presence;
  readonly #standIn = new StandIn();
  readonly #open = new AbortController();
  #isInstalled = false;
  #isCatchingUp = false;

  constructor(api: Backend, listener: CopyListener) {
    this.#api = takingTurns(api);
    this.#listener = listener;
    this.#presence = new Presence(api, (hasChanged) => this.#onPresence(hasChanged), this.#open.signal);
    void this.#readState();
  }

  get isAway(): boolean {
    return this.#presence.isAway;
  }

  async fetch(path: string, options: RequestOptions = {}): Promise<Response> {
    const checkIn = requestToWaiting(path, options);
    if (checkIn) return this.#checkIn(checkIn);
    if (path === '/api/events' && this.isAway) await this.#presence.whenBack();
    if (this.isAway) return this.#standIn.answer(path, options);
    // Any other change may have been made though its answer is lost, so the person must hear of the failure.
    if ((options.method ?? 'GET') !== 'GET' && path !== '/api/query') return this.#api.fetch(path, options);
    const signal = AbortSignal.any([this.#presence.signal, ...(options.signal ? [options.signal] : [])]);
    try {
      return await this.#api.fetch(path, { ...options, signal });
    } catch (error) {
      if (error instanceof Unreachable && !this.isAway) await this.#presence.ask();
      if (this.isAway && !options.signal?.aborted) return this.fetch(path, options);
      throw error;
    }
  }

  /** Stored before it is sent: the app may be closed at any moment, and an answer may be lost. */
  async #checkIn(item: Waiting): Promise<Response> {
    await this.#standIn.keep(item);
    // After a failure it waits, and the next catching up sends it again and reports why.
    if (!this.isAway) await sendWaiting(this.#api, this.#presence.signal).catch(() => {});
    const refusal = (await readWaiting()).find(({ once }) => once === item.once)?.refusal;
    if (refusal) {
      await this.discard(item);
      throw new Error(refusal);
    }
    await this.#readState();
    return Response.json(waitingToAnswer(item));
  }

  async discard({ once }: Waiting): Promise<void> {
    await changeWaiting((all) => all.filter((item) => item.once !== once));
    await this.#readState();
  }

  close(): void {
    this.#open.abort();
    this.#standIn.rest();
  }

  #onPresence(hasChanged: boolean): void {
    if (this.#open.signal.aborted) return;
    if (hasChanged && !this.isAway) this.#standIn.rest();
    if (hasChanged) this.#listener.dataChanged();
    void (this.isAway ? this.#readState() : this.#catchUp());
  }

  async #catchUp(): Promise<void> {
    if (this.#isCatchingUp) return;
    this.#isCatchingUp = true;
    // A first copy goes on through a silence, which on a slow link it causes itself. No engine waits for it.
    const signal = AbortSignal.any([
      this.#open.signal,
      ...(this.checkedAt === undefined ? [] : [this.#presence.signal]),
    ]);
    try {
      await exclusively(async () => {
        signal.throwIfAborted();
        const unsent = await sendWaiting(this.#api, signal).catch((error: unknown) => error);
        await this.#readState();
        if (!this.#isInstalled) await installServiceWorker();
        this.#isInstalled = true;
        await refreshCopy(this.#api, signal, (share) => {
          this.progress = share;
          this.#listener.stateChanged();
        });
        if (unsent) throw unsent;
      });
      this.problem = undefined;
    } catch (error) {
      if (!signal.aborted && !(error instanceof Unreachable)) this.problem = explain(error);
    }
    this.#isCatchingUp = false;
    await this.#readState();
  }

  async #readState(): Promise<void> {
    try {
      const [index, waiting] = [await readIndex(), await readWaiting()];
      [this.checkedAt, this.waiting] = [index?.checkedAt, waiting];
      if (await this.#standIn.follow(index?.cursor, waiting)) this.#listener.dataChanged();
    } catch (error) {
      this.problem = explain(error);
    }
    this.#listener.stateChanged();
  }
}

function explain(error: unknown): string {
  const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
  return isFull ? 'This browser has no room for it. Free some space.' : errorToMessage(error);
}
