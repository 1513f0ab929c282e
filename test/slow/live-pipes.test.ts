import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { connectBus } from '../../lib/bus.ts';
import { homeAt } from '../../lib/home.ts';
import { startStack } from '../support/stack.ts';
import { daysAgo, faults, serveDuolingo, serveLunchMoney } from '../support/stand-ins.ts';

test('live pipes against stand-in servers', async (t) => {
  const stack = await startStack();
  const bus = await connectBus(homeAt(stack.home));
  let closing;
  const closeBus = () => (closing ??= bus.close());
  t.after(() => closeBus().then(stack.stop));
  const services = { lunchmoney: await serveLunchMoney(t), duolingo: await serveDuolingo(t) };
  const { lunchmoney, duolingo } = services;
  const sync = (name) => bus.call('ingestion.syncPipe', { name });
  const events = async () => (await bus.call('event-log.status', {})).events;
  const lines = async (sql) => (await stack.query(sql)).map((row) => Object.values(row).join('|'));
  const spending = () =>
    lines(
      'SELECT id, amount::DOUBLE AS amount, currency, category, account FROM metrics.transactions ORDER BY id',
    );
  const xp = () =>
    lines(`SELECT date::VARCHAR AS day, value FROM metrics.daily WHERE metric = 'xp' ORDER BY date`);
  await Promise.all(Object.keys(services).map((name) => stack.succeed('pipe', 'add', name)));
  for (const [name, { token, url }] of Object.entries(services)) {
    await bus.call('ingestion.configurePipe', { name, credentials: { token }, settings: { url } });
  }

  await t.test('a server that dies mid-page loses and doubles nothing', async () => {
    lunchmoney.fault = ({ searchParams }) => searchParams.get('offset') > 0 && faults.dies;
    duolingo.fault = ({ searchParams }) => searchParams.get('startDate') > daysAgo(700) && faults.dies;
    await Promise.all(Object.keys(services).map((name) => assert.rejects(sync(name), /did not answer/)));
    lunchmoney.fault = duolingo.fault = null;
    await Promise.all(Object.keys(services).map(sync));
    const [entries, days] = await Promise.all([spending(), xp()]);
    assert.deepEqual(entries, [
      '1|-0.1|EUR||Wallet',
      '2|-1234567.1234|EUR||',
      '3|19.99|EUR|Travel|Wallet',
      '4|-2.9|EUR|Travel|Checking',
      '5|-2.9|EUR|Travel|Checking',
    ]);
    assert.deepEqual(days, [`${daysAgo(790)}|10`, `${daysAgo(3)}|0`, `${daysAgo(2)}|30`]);
  });

  await t.test('a second sync, an expired token and throttling append nothing', async () => {
    const before = await events();
    await Promise.all(
      Object.entries(services).map(async ([name, service]) => {
        await sync(name);
        const { token } = service;
        service.token = 'another';
        await assert.rejects(sync(name), new RegExp(`401.*pipe auth ${name}`));
        service.token = token;
      }),
    );
    lunchmoney.fault = ({ searchParams }) => searchParams.get('offset') > 0 && faults.longPause;
    await assert.rejects(sync('lunchmoney'), /pause of 900 s/);
    duolingo.fault = () => faults.botCheck;
    await assert.rejects(sync('duolingo'), /throttling/);
    lunchmoney.fault = duolingo.fault = null;
    assert.equal(await events(), before);
  });

  await t.test('edits and deletions arrive, however old', async () => {
    lunchmoney.transactions = [{ ...lunchmoney.transactions[4], amount: '0.3000', category_id: 1 }];
    await sync('lunchmoney');
    assert.deepEqual(await spending(), ['1|-0.3|EUR|Travel|Wallet']);
  });

  await t.test('no file but its own holds a token', async () => {
    await closeBus();
    await stack.succeed('down');
    const files = readdirSync(stack.home, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
    assert.ok(files.length > 10);
    for (const [name, { token }] of Object.entries(services)) {
      const holders = files.filter((file) => readFileSync(file).includes(token));
      const own = new RegExp(`^secrets/pipes/${name}`);
      assert.deepEqual(
        holders.map((file) => relative(stack.home, file)).filter((file) => !own.test(file)),
        [],
      );
    }
  });
});
