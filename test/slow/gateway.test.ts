import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tableFromIPC } from 'apache-arrow';
import { startStack } from '../support/stack.ts';

test('through the real services, an entry is announced and can be queried', async (t) => {
  const { url, token, home } = await startStack(t);
  const send = (method, path, body = undefined) =>
    fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${token}` },
      ...(body && { body: JSON.stringify(body) }),
    });
  const query = (sql) => send('POST', '/api/query', { sql });

  const { services } = await (await send('GET', '/api/status')).json();
  assert.deepEqual(
    services.filter(({ status }) => status !== 'online'),
    [],
  );
  assert.match(await (await fetch(url)).text(), /<script/);

  const events = await send('GET', '/api/events');
  assert.equal((await send('PUT', '/api/daily/2026-01-02/mood', { value: 4 })).status, 200);
  for await (const text of events.body.pipeThrough(new TextDecoderStream())) {
    if (text.includes('event: store.changed')) break;
  }
  const table = tableFromIPC(await (await query('SELECT value FROM metrics.daily, range(100000)')).bytes());
  assert.deepEqual([table.numRows, table.get(0).value], [100_000, 4]);

  assert.equal((await query(`FROM glob('${home}/log/**')`)).status, 400);
  const broken = await query("SELECT if(range = 900000, error('bad row'), range) FROM range(1000000)");
  await assert.rejects(broken.bytes());
});
