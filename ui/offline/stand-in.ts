/** Answers the API's requests from the stored copy. */
import type { RequestOptions } from '@shenas/sdk/browser';
import type { Engine } from './engine.ts';
import { waitingToAnswer, waitingToSql } from './outbox.ts';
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

  async keep(item: Waiting): Promise<Response> {
    const access = (await readIndex())?.answers['/api/access'] as { readOnly: boolean } | undefined;
    if (access?.readOnly)
      throw new Error('This browser may only read. Sign in with a link made without --read-only.');
    await changeWaiting((all) => [...all, item]);
    await this.#engine?.then((engine) => show(engine, item)).catch(() => {});
    return Response.json(waitingToAnswer(item));
  }

  #start(): Promise<Engine> {
    this.#engine ??= exclusively(async () => {
      const engine = await (await import('./engine.ts')).Engine.start(await requireIndex());
      for (const item of await readWaiting()) await show(engine, item);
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
    this.#engine = undefined;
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
