import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, startStack } from '../support/stack.ts';
import { daysAgo, faults, serveDuolingo } from '../support/stand-ins.ts';

test('a schedule and a watched folder, on a running stack', async (t) => {
  const stack = await startStack(t);
  const send = (method, path, body) =>
    fetch(`${stack.url}/api/${path}`, {
      method,
      headers: { authorization: `Bearer ${stack.token}` },
      body: JSON.stringify(body),
    });
  const api = async (...request) => (await send(...request)).json();
  const statusOf = async (name) => (await api('GET', `pipes/status?name=${name}`)).pipes[0];
  const folderWhen = (isWanted) =>
    eventually(async () => (await sleep(500), await api('GET', 'watched-folders')).find(isWanted));
  const duolingo = await serveDuolingo(t);
  const inbox = join(stack.scratch, 'inbox');
  mkdirSync(inbox);
  await stack.succeed('pipe', 'add', 'duolingo');
  const signIn = (token) =>
    api('PATCH', 'pipes/duolingo/form', { credentials: { token }, settings: { url: duolingo.url } });

  await t.test('a refused token shows in the status, and on the live stream', async () => {
    assert.equal((await statusOf('duolingo')).state, 'not-set-up');
    const stream = (await send('GET', 'events')).body.pipeThrough(new TextDecoderStream());
    await signIn(`${duolingo.token}-expired`);
    for await (const text of stream) if (text.includes('event: ingestion.changed')) break;
    assert.equal((await send('POST', 'pipes/duolingo/sync', {})).status, 400);
    assert.match(await stack.succeed('pipe', 'status'), /duolingo +needs-sign-in.*pipe auth duolingo/s);
  });

  await t.test('a backfill that is cut off keeps its rows, and plans the next try', async () => {
    await signIn(duolingo.token);
    duolingo.fault = ({ searchParams }) => searchParams.get('startDate') > daysAgo(300) && faults.botCheck;
    await send('POST', 'pipes/duolingo/sync', {});
    duolingo.fault = null;
    const { state, newestDate, schedule } = await statusOf('duolingo');
    assert.deepEqual([state, newestDate], ['failing', daysAgo(790)]);
    assert.ok(Date.parse(schedule.nextRunAt) > Date.now());
    assert.match(await stack.succeed('pipe', 'schedule', 'duolingo', '2h'), /every 2h, next at 20/);
    assert.equal((await send('PUT', 'pipes/duolingo/schedule', { choice: 1 })).status, 400);
  });

  await t.test('a folder is watched only with flags that an import would take', async () => {
    const options = { timezone: 'Mars/Olympus' };
    assert.equal((await send('POST', 'watched-folders', { path: inbox, options })).status, 400);
    await stack.succeed('watch', 'add', inbox);
  });

  // As though the service had been down for a day. It writes nothing while it is idle.
  const { pid } = (await api('GET', 'status')).services.find(({ name }) => name === 'ingestion');
  const recordFile = join(stack.home, 'state', 'syncs', 'duolingo.json');
  const record = JSON.parse(readFileSync(recordFile, 'utf8'));
  record.content.wait.fromMs -= 86_400_000;
  writeFileSync(recordFile, JSON.stringify(record));
  process.kill(pid, 'SIGKILL');
  writeFileSync(
    join(inbox, 'bank.qif'),
    '!Type:Bank\nD01/06/2026\nT-2.90\nPMetro\n^\nD01/06/2066\nT-9.00\nPWrong clock\n^\n',
  );
  writeFileSync(join(inbox, 'shoes.csv'), 'Shoe Name,Shoe Brand\nOld,Acme\n');
  duolingo.requests.length = 0;
  await eventually(async () => {
    const now = (await api('GET', 'status')).services.find(({ name }) => name === 'ingestion');
    return now.status === 'online' && now.pid !== pid;
  });

  await t.test("what landed meanwhile is tried, and an export's companion is no failure", async () => {
    const { failures } = await folderWhen(({ waiting }) => waiting === 0);
    assert.deepEqual(
      failures.map(({ option }) => option),
      ['dateOrder'],
    );
    assert.match(await stack.succeed('watch', 'list'), /bank.qif.*watch add .*--date-order VALUE/s);
    await api('POST', 'watched-folders', { path: inbox, options: { dateOrder: 'dmy' } });
    await folderWhen(({ imported }) => imported === 1);
    const { state, newestDate } = await statusOf('qif');
    assert.deepEqual([state, newestDate], ['ok', '2026-06-01']);
    await send('DELETE', `watched-folders?${new URLSearchParams({ path: inbox })}`);
    assert.deepEqual(await api('GET', 'watched-folders'), []);
  });

  await t.test('the missed sync runs unasked, from where the backfill stopped', async () => {
    await eventually(() => duolingo.requests.length > 0);
    await eventually(async () => (await api('GET', 'pipes/duolingo/syncs?limit=1')).runs[0].outcome === 'ok');
    const starts = duolingo.requests.flatMap(({ searchParams }) => searchParams.get('startDate') ?? []);
    assert.ok(starts.toSorted()[0] > daysAgo(700), starts.join());
    assert.equal((await statusOf('duolingo')).state, 'ok');
    assert.match(
      await stack.succeed('pipe', 'history', 'duolingo'),
      /ok \(schedule\): [1-9].*failed \(manual\): [1-9].*needs-sign-in \(manual\): 0 added/s,
    );
  });

  await t.test('a sync counts the rows that stay forgotten', async () => {
    await stack.succeed('forget', 'duolingo', '--table', 'raw.duolingo_days', '--where', 'xp = 30', '--yes');
    const { skipped } = await api('POST', 'pipes/duolingo/sync', {});
    assert.deepEqual(skipped, [{ reason: 'you had them erased with `shenasctl forget`', rows: 1 }]);
  });
});
