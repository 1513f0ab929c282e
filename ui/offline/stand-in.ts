/** Answers the API's requests from the stored copy. */
import type { RequestOptions } from '@shenas/sdk/browser';
import type { Engine } from './engine.ts';
import { waitingToSql } from './outbox.ts';
import {
  changeWaiting,
  exclusively,
  readIndex,
  readWaiting,
  type CopyIndex,
  type Waiting,
} from './storage.ts';

export class StandIn {
  #engine: Promise<Engine> | undefined;
  #loaded: { cursor: string; shown: Set<string> } | undefined;

  async answer(path: string, { method = 'GET', body, signal }: RequestOptions): Promise<Response> {
    if (path === '/api/query') {
      const { sql, format = 'arrow' } = body as { sql: string; format?: string };
      if (format === 'arrow') return new Response(await (await this.#start()).select(sql, signal));
    }
    const remembered = method === 'GET' ? (await requireIndex()).answers[path] : undefined;
    if (remembered === undefined)
      throw new Error('This needs shenas, which is not answering. Try again when it is back.');
    return Response.json(remembered);
  }

  async keep(item: Waiting): Promise<void> {
    const access = (await readIndex())?.answers['/api/access'] as { readOnly: boolean } | undefined;
    if (access?.readOnly)
      throw new Error('This browser may only read. Sign in with a link made without --read-only.');
    await changeWaiting((all) => [...all, item]);
  }

  /** Brings a running engine to what is stored, which any tab may have changed. True if its answers may differ. */
  async follow(cursor: string | undefined, waiting: Waiting[]): Promise<boolean> {
    const [loaded, engine] = [this.#loaded, this.#engine];
    if (!loaded || !engine) return false;
    if (loaded.cursor !== cursor) {
      this.rest();
      return true;
    }
    const unshown = waiting.filter(({ once }) => !loaded.shown.has(once));
    for (const { once } of unshown) loaded.shown.add(once);
    for (const item of unshown) await show(await engine, item);
    return unshown.length > 0;
  }

  #start(): Promise<Engine> {
    this.#engine ??= exclusively(async () => {
      const index = await requireIndex();
      const engine = await (await import('./engine.ts')).Engine.start(index);
      const waiting = await readWaiting();
      for (const item of waiting) await show(engine, item);
      this.#loaded = { cursor: index.cursor, shown: new Set(waiting.map(({ once }) => once)) };
      return engine;
    }).catch((error: unknown) => {
      this.#engine = undefined;
      throw error;
    });
    return this.#engine;
  }

  /** Gives the engine's memory back. The next query starts it from the copy as it is then. */
  rest(): void {
    this.#engine?.then((engine) => engine.stop()).catch(() => {});
    this.#engine = this.#loaded = undefined;
  }
}

/** It is stored and will be sent, even where the copy has no table to show it in. */
async function show(engine: Engine, item: Waiting): Promise<void> {
  if (!item.refusal) await engine.run(waitingToSql(item)).catch(() => {});
}

async function requireIndex(): Promise<CopyIndex> {
  const index = await readIndex();
  if (!index) throw new Error('shenas is not answering, and the offline copy has not been made yet.');
  return index;
}
