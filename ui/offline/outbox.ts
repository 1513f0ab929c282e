/** Check-ins made while the gateway is away. Each has an id, with which the gateway takes it only once. */
import { textToSql, type RequestOptions } from '@shenas/sdk/browser';
import { Rejected, type Backend } from '../api.ts';
import { changeWaiting, readWaiting, type Waiting } from './storage.ts';

const dailyPath = /^\/api\/daily\/([\d-]{10})\/(\w+)$/;

/** A new journal entry or a day's number. Any other change needs to see the gateway's present state. */
export function requestToWaiting(path: string, { method, body }: RequestOptions): Waiting | undefined {
  const canWait =
    (method === 'POST' && path === '/api/journal') || (method === 'PUT' && dailyPath.test(path));
  return canWait ? { format: 1, once: crypto.randomUUID(), method, path, body: body ?? {} } : undefined;
}

/** In order. One that the gateway rejects stays, with the reason, until the person discards it. */
export async function sendWaiting(api: Backend, signal: AbortSignal): Promise<void> {
  for (const item of (await readWaiting()).filter(({ refusal }) => !refusal)) {
    const left = await api
      .fetch(`${item.path}?once=${item.once}`, { method: item.method, body: item.body, signal })
      .then(
        () => [],
        (error: unknown) => {
          if (error instanceof Rejected) return [{ ...item, refusal: error.message }];
          throw error;
        },
      );
    await changeWaiting((all) => all.flatMap((one) => (one.once === item.once ? left : one)));
  }
}

/** What the gateway will answer. */
export function waitingToAnswer({ once, path, body }: Waiting): object {
  const [, date, metric] = dailyPath.exec(path) ?? [];
  return metric ? { date, metric, ...body } : { id: once, text: null, mood: null, tags: [], ...body };
}

/** Shows a check-in on the pages before it has arrived. Running it twice does no harm. */
export function waitingToSql({ once, path, body }: Waiting): string {
  const literal = (value: string | number | null = null): string =>
    value === null ? 'NULL' : textToSql(String(value));
  const [, date, metric] = dailyPath.exec(path) ?? [];
  if (metric) {
    return `DELETE FROM metrics.daily WHERE date = ${literal(date)} AND metric = ${literal(metric)};
      INSERT INTO metrics.daily (date, metric, value, source)
      VALUES (${[date, metric, body.value].map(literal).join(', ')}, 'manual')`;
  }
  return `DELETE FROM metrics.journal WHERE id = ${literal(once)};
    INSERT INTO metrics.journal (id, date, text, mood, tags, source)
    VALUES (${[once, body.date, body.text, body.mood].map(literal).join(', ')}, [${(body.tags ?? []).map(literal).join(', ')}], 'manual')`;
}
