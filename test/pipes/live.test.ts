import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runPipe } from '../../lib/sdk/testing/index.ts';
import duolingo from '../../plugins/pipe/duolingo/index.ts';
import lunchmoney from '../../plugins/pipe/lunchmoney/index.ts';
import { daysAgo, faults, serveDuolingo, serveLunchMoney } from '../support/stand-ins.ts';

const sync = (pipe, { token, url }, after) =>
  runPipe(pipe, { credentials: { token }, settings: { url }, after, fetch: (request) => fetch(request) });
const ids = ({ tables }) => tables.transactions.map(({ id }) => Number(id)).toSorted();

test('Lunch Money waits out a 429, and takes an empty list but not an empty reply', async (t) => {
  const service = await serveLunchMoney(t);
  service.fault = () => service.requests.length === 5 && faults.tooMany;
  const first = await sync(lunchmoney, service);
  assert.deepEqual(ids(first), [1, 2, 3, 4, 5]);
  assert.equal(service.requests.length, 6);
  service.fault = ({ pathname }) => pathname === '/v2/transactions' && faults.empty;
  await assert.rejects(sync(lunchmoney, service, first), /no complete list of transactions/);
  Object.assign(service, { fault: null, transactions: [] });
  assert.deepEqual(ids(await sync(lunchmoney, service, first)), []);
});

test('Lunch Money refuses pages that shifted, and an amount that it cannot read', async (t) => {
  const service = await serveLunchMoney(t);
  service.fault = ({ searchParams }) => void (searchParams.get('offset') > 0 && service.transactions.shift());
  await assert.rejects(sync(lunchmoney, service), /changed while/);
  service.fault = null;
  service.transactions[0].amount = '1,50';
  await assert.rejects(sync(lunchmoney, service), /transaction 4 has no readable/);
});

test('Duolingo gives the streak and courses, and then reads only recent days', async (t) => {
  const service = await serveDuolingo(t);
  delete service.user.creationDate;
  const first = await sync(duolingo, service);
  assert.partialDeepStrictEqual(first.tables.profile, [{ streak: 1, longest_streak: 9 }]);
  assert.partialDeepStrictEqual(first.tables.courses, [
    { learning_language: 'es', from_language: 'en', xp: 40 },
  ]);
  service.summaries[0].gainedXp = 45;
  service.requests.length = 0;
  const { days } = (await sync(duolingo, service, first)).tables;
  assert.equal(days.length, 4);
  assert.equal(days.find(({ date }) => date === daysAgo(2)).xp, 45);
  assert.equal(service.requests.length, 2);
});

test("Duolingo's token is found among pasted cookies", async (t) => {
  const service = await serveDuolingo(t);
  const { tables } = await sync(duolingo, { ...service, token: `lang=en; jwt_token=${service.token}; a=1` });
  assert.equal(tables.profile[0].id, '42');
});

test("Duolingo's bot check ends the sync at once, and other faults are named", async (t) => {
  const service = await serveDuolingo(t);
  service.fault = () => faults.botCheck;
  await assert.rejects(
    sync(duolingo, service),
    (error) => /throttling/.test(error) && !/sign in/i.test(error),
  );
  await assert.rejects(sync(duolingo, { ...service, token: 'a.b.c' }), /jwt_token/);
  assert.equal(service.requests.length, 1);
  service.fault = () => faults.html;
  await assert.rejects(sync(duolingo, service), /other than JSON/);
  service.fault = ({ pathname }) => pathname.endsWith('xp_summaries') && faults.empty;
  await assert.rejects(sync(duolingo, service), /no readable list of days/);
});
