import { createClient, cursorPages, InputError, type JsonClient, type Row } from '@shenas/sdk';

// Without dates the service gives only the most recent transactions.
const everything = { start_date: '1900-01-01', end_date: '2199-12-31', limit: 2000 };

export function connect(token: string, url = 'https://api.lunchmoney.dev'): JsonClient {
  const base = new URL(url);
  if (base.pathname === '/') base.pathname = '/v2';
  return createClient({ baseUrl: base.href, headers: { authorization: `Bearer ${token}` } });
}

export async function fetchList(
  api: JsonClient,
  name: string,
  query?: Record<string, string>,
): Promise<Row[]> {
  return listIn(await api.get<Row | null>(name, query), name);
}

/**
 * A deletion between two requests shifts the offsets, and the row that it hid would be taken for deleted.
 * So each page begins with the last row of the one before, which shows that nothing moved.
 */
export function transactionPages(api: JsonClient): AsyncGenerator<Row[]> {
  return cursorPages<Row, { offset: number; firstId?: string }>(async (place) => {
    const { offset = 0, firstId } = place ?? {};
    const reply = await api.get<Row | null>('transactions', { ...everything, offset });
    const page = listIn(reply, 'transactions');
    if (firstId !== undefined && String(page[0]?.id) !== firstId) {
      throw new InputError(
        'The transactions in Lunch Money changed while they were being read',
        'Sync again',
      );
    }
    const rows = firstId === undefined ? page : page.slice(1);
    if (reply?.has_more === false) return { rows };
    if (reply?.has_more !== true || rows.length === 0) throw incomplete('transactions');
    if (page.length === 1) return { rows, next: { offset: offset + 1 } };
    return { rows, next: { offset: offset + page.length - 1, firstId: String(page.at(-1)?.id) } };
  });
}

/** A reply without its list must not pass for an empty list, which would delete every row. */
function listIn(reply: Row | null, name: string): Row[] {
  const list = reply?.[name];
  if (!Array.isArray(list) || !list.every((item) => item?.id != null)) throw incomplete(name);
  return list;
}

function incomplete(name: string): InputError {
  return new InputError(
    `Lunch Money gave no complete list of ${name}`,
    'Sync again later; if you set `url`, check that it leads to version 2 of the API',
  );
}
