import { buffer } from 'node:stream/consumers';
import type { Bus } from '../../lib/bus.ts';
import type { Input } from '../../lib/contracts/index.ts';
import { ShenasError } from '../../lib/errors.ts';
import { withStack } from '../connect.ts';
import { unlessInterrupted } from '../interrupt.ts';
import { write } from '../output.ts';
import { printListing, type Row } from '../table.ts';

type Format = Input<'store.openQuery'>['format'];

export async function query(sql: string, { format }: { format: Format | 'table' }): Promise<void> {
  if (process.stdout.isTTY && (format === 'arrow' || format === 'parquet')) {
    throw new ShenasError('invalid', `${format} is binary. Send it to a file: add \`> result.${format}\`.`);
  }
  await withStack(async (bus) => {
    if (format === 'table') {
      const json = await buffer(pages(bus, sql, 'json'));
      return printListing(JSON.parse(json.toString(), keepDigits) as Row[]);
    }
    for await (const page of pages(bus, sql, format)) await unlessInterrupted(write(page));
  });
}

async function* pages(bus: Bus, sql: string, format: Format): AsyncGenerator<Buffer> {
  const id = crypto.randomUUID();
  let done = false;
  try {
    await unlessInterrupted(bus.call('store.openQuery', { id, sql, format }));
    while (!done) {
      const page = await unlessInterrupted(bus.call('store.readQuery', { id }));
      done = page.done;
      yield Buffer.from(page.base64, 'base64');
    }
  } finally {
    // A failure to close must not hide the query's own error, and the store drops idle queries anyway.
    if (await bus.probe('store')) await bus.call('store.closeQuery', { id }).catch(() => undefined);
  }
}

/** A BIGINT can have more digits than a JavaScript number. */
function keepDigits(_key: string, value: unknown, context?: { source?: string }): unknown {
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? (context?.source ?? value) : value;
}
