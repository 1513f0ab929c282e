import assert from 'node:assert/strict';
import { test } from 'node:test';
import { mostRequests } from '../../gateway/capacity.ts';
import { mostSubscribers } from '../../gateway/live-events.ts';
import { until } from '../query/support.ts';
import { openGateway } from './support.ts';

test('requests behind a stuck service are limited, and taken again once it answers', async (t) => {
  const stuck = Promise.withResolvers();
  const { send, calls } = await openGateway(t, { 'ingestion.listImports': () => stuck.promise });
  const held = Array.from({ length: mostRequests }, () => send('GET', '/api/imports'));
  await until(() => calls.length === mostRequests);
  const refused = await send('GET', '/api/imports');
  assert.deepEqual([refused.status, refused.headers.get('retry-after')], [503, '1']);
  assert.equal((await send('GET', '/api/health')).status, 200);
  stuck.resolve({ runs: [] });
  assert.ok((await Promise.all(held)).every(({ status }) => status === 200));
  assert.equal((await send('GET', '/api/imports')).status, 200);
});

test('followers of live events are limited, and hold no place of other requests', async (t) => {
  const { send } = await openGateway(t, { 'ingestion.listImports': () => ({ runs: [] }) });
  const followers = [];
  while (followers.length < mostSubscribers) followers.push(await send('GET', '/api/events'));
  assert.ok(followers.every(({ status }) => status === 200));
  assert.equal((await send('GET', '/api/events')).status, 503);
  assert.equal((await send('GET', '/api/imports')).status, 200);
});
