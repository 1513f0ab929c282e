import { tableFromIPC } from 'apache-arrow';
import { startStack } from '../../test/support/stack.ts';

/** A new device for `work`, which also gets `ask`: a query over HTTP, answered as Arrow. */
export async function withStack(work) {
  const stack = await startStack();
  async function ask(sql) {
    const response = await fetch(`${stack.url}/api/query`, {
      method: 'POST',
      headers: { authorization: `Bearer ${stack.token}`, 'content-type': 'application/json' },
      body: JSON.stringify({ sql }),
    });
    if (!response.ok) throw new Error(`${sql}: ${await response.text()}`);
    return tableFromIPC(await response.bytes());
  }
  try {
    return await work({ ...stack, ask });
  } finally {
    await stack.stop();
  }
}

/** The first row of a query, as numbers. */
export async function numbersOf(stack, sql) {
  return Object.values((await stack.query(sql))[0]).map(Number);
}
