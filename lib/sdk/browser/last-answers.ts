import type { Host } from './host.ts';

/** The answers of a page's last load, so that a change of range asks only what depends on the range. */
export class LastAnswers {
  #rowsBySql = new Map<string, unknown[]>();

  /** A load that is under way keeps its answers to itself, since they may be from before the change. */
  forget(): void {
    this.#rowsBySql = new Map();
  }

  nextLoad(host: Pick<Host, 'query'>): Host['query'] {
    const last = this.#rowsBySql;
    const next = (this.#rowsBySql = new Map());
    return async <Row>(sql: string, signal?: AbortSignal) => {
      const rows = last.get(sql) ?? (await host.query(sql, signal));
      next.set(sql, rows);
      return rows as Row[];
    };
  }
}
