import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { after, before, describe, test } from 'node:test';
import { connectBus } from '../../lib/bus.ts';
import { hasCode } from '../../lib/errors.ts';
import { homeAt } from '../../lib/home.ts';
import { launchBrowser, openFromMenu, openPage } from '../support/browser.ts';
import { startCoordinator } from '../support/coordinator.ts';
import { eventually, startStack } from '../support/stack.ts';

const model = 'sleep-forecast';
const modelPath = `/api/learning/models/${model}`;
const trial = { noise: false, confirmed: true, fromZero: true, minimum: 3 };
/** A phase ends when all five have answered, so the only deadline that runs out is the one after the kill. */
const rounds = { participants: 5, intervalSeconds: 0, joinSeconds: 120, phaseSeconds: 25 };

/** A made-up person who lies in at weekends, as they all do. */
function nightsOf(person) {
  let state = 7919 * (person + 1);
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return Array.from({ length: 120 }, (_, daysAgo) => {
    const morning = new Date(Date.now() - daysAgo * 86_400_000);
    const value = 380 + 12 * person + (morning.getUTCDay() % 6 === 0 ? 90 : 0) + 60 * (random() - 0.5);
    return { source: 'test', date: morning.toISOString().slice(0, 10), metric: 'asleep_min', value };
  });
}

async function live(stack, person) {
  const bus = await connectBus(homeAt(stack.home));
  const writes = [{ table: 'canonical.daily', mode: 'replace', from: { rows: nightsOf(person) } }];
  await bus.call('store.write', { run: 'test', writes }).finally(bus.close);
}

async function api(stack, method, path, body) {
  const headers = { authorization: `Bearer ${stack.token}`, 'content-type': 'application/json' };
  const response = await fetch(stack.url + path, { method, headers, body: body && JSON.stringify(body) });
  if (!response.ok) throw new Error(`${response.status} ${await response.text()}`);
  return response.json();
}

const statusOf = async (stack) =>
  (await api(stack, 'GET', '/api/learning')).models.find(({ name }) => name === model);

async function afterRounds(stack, count) {
  const deadline = Date.now() + 300_000;
  for (;;) {
    const status = await statusOf(stack);
    if (status.rounds.length >= count) return status;
    assert.ok(Date.now() < deadline, `Gave up waiting for ${count} rounds: ${JSON.stringify(status)}`);
    await sleep(1_000);
  }
}

function processesOf({ scratch }) {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,args='], { encoding: 'utf8' }).split('\n');
  return lines.filter((line) => line.includes(scratch)).map((line) => ({ pid: parseInt(line), line }));
}

/** The supervisor first, or it would start the others again. */
function kill(processes) {
  for (const { pid } of processes.toSorted((a, b) => /PM2/.test(b.line) - /PM2/.test(a.line))) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch (error) {
      if (!hasCode(error, 'ESRCH')) throw error;
    }
  }
}

/** Passes requests on, and tells `onTaken` of each message of a round before its sender hears that it was taken. */
async function startTap(target, onTaken) {
  const server = createServer(async (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    try {
      const body = await buffer(incoming);
      const [answer] = await once(request(target + url, { method, headers }).end(body), 'response');
      const [, round, phase] = /\/rounds\/(\d+)\/(\w+)$/.exec(url) ?? [];
      if (phase && answer.statusCode < 300) onTaken({ round: Number(round), phase, ...JSON.parse(body) });
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
    } catch (error) {
      outgoing.destroy(error);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  };
}

// Each test goes on from where the last one left the stacks.
describe('five real stacks and a coordinator', () => {
  const stacks = [];
  const taps = [];
  const tapped = { victim: [], first: [] };
  let coordinator, browser, first, victim, survivors;

  before(async () => {
    coordinator = await startCoordinator(undefined, { settings: { rounds } });
    while (stacks.length < 5) stacks.push(await startStack());
    [first, victim, survivors] = [stacks[0], stacks[4], stacks.slice(0, 4)];
    await Promise.all(stacks.map(live));
  });

  after(async () => {
    await browser?.close();
    await Promise.all([...stacks, coordinator].map((one) => one?.stop()));
    for (const tap of taps) tap.close();
  });

  test('nobody takes part unasked, and no noise needs a confirmation', async () => {
    assert.equal((await statusOf(first)).joined, null);
    await assert.rejects(api(first, 'POST', `${modelPath}/join`, { noise: false }), /400.*no epsilon/);
    await assert.rejects(api(first, 'POST', '/api/learning/models/sleep/leave'), /404.*not installed/);
    const unconfirmed = await first.run('learn', 'join', model, '--no-noise');
    assert.equal(unconfirmed.code, 1);
    assert.match(unconfirmed.stderr, /no epsilon.*--yes/);
  });

  test('three rounds finish although one stack is killed after sharing its keys', async () => {
    const urls = stacks.map(() => coordinator.url);
    const tapInto = async (index, onTaken) =>
      (urls[index] = taps[taps.push(await startTap(coordinator.url, onTaken)) - 1].url);
    await tapInto(0, (taken) => {
      tapped.first.push(taken);
      // This learner alone crashes, with its input sent, and its supervisor brings it back.
      if (taken.round === 2 && taken.phase === 'mask')
        kill(processesOf(first).filter(({ line }) => line.includes('learner/service.js')));
    });
    await tapInto(4, (taken) => {
      tapped.victim.push(taken);
      if (taken.round === 3 && taken.phase === 'share') kill(processesOf(victim));
    });
    for (const stack of stacks) {
      const joined = await api(stack, 'POST', `${modelPath}/join`, trial);
      assert.match(joined.model.activity, /sends nothing until it has a coordinator/);
    }
    await Promise.all(
      stacks.map((stack, at) => api(stack, 'PATCH', '/api/mesh/settings', { coordinator: urls[at] })),
    );

    const ends = [];
    for (const stack of survivors.toReversed()) ends.push(await afterRounds(stack, 3));
    await Promise.all(survivors.map((stack) => api(stack, 'POST', `${modelPath}/leave`)));

    assert.deepEqual(processesOf(victim), []);
    assert.deepEqual(
      tapped.victim.filter(({ round }) => round === 3).map(({ phase }) => phase),
      ['join', 'share'],
    );
    for (const { shared, rounds: past, updatesSent } of ends) {
      assert.deepEqual(
        past.map(({ round, result, participants }) => [round, result, participants]),
        [
          [3, 'counted', 4],
          [2, 'counted', 5],
          [1, 'counted', 5],
        ],
      );
      assert.deepEqual([shared.version, shared.fingerprint, updatesSent], [3, ends[0].shared.fingerprint, 3]);
    }
  });

  test('the weights beat the zero start, which is the plain rule, also for somebody who never trained', async () => {
    await live(survivors[3], 9);
    for (const stack of survivors) {
      const [{ scores }] = (await api(stack, 'GET', `${modelPath}/outlook`)).checks;
      const errorOf = (wanted) => scores.find(({ source }) => source === wanted).error;
      assert.ok(errorOf('shared') < 0.95 * errorOf('rule'), JSON.stringify(scores));
    }
  });

  test('what `learn sent` shows is what crossed the wire', async () => {
    const listed = JSON.parse(await first.succeed('learn', 'sent', '--json')).toReversed();
    const shown = await Promise.all(listed.map(({ id }) => api(first, 'GET', `/api/learning/sent/${id}`)));
    const onWire = new Set(
      tapped.first.filter(({ phase }) => phase === 'mask').map(({ message }) => message),
    );
    assert.deepEqual(
      shown.map(({ masked }) => masked),
      [...onWire],
    );
    assert.ok((await first.succeed('learn', 'sent', listed[0].id.slice(0, 8))).includes(shown[0].masked));
    assert.match(await first.succeed('learn', 'budget'), /3 rounds had no noise, and so no epsilon/);
  });

  test('the page shows the forecast, the rounds and what was sent, joins, and follows a change', async () => {
    browser = await launchBrowser();
    const { page, problems } = await openPage(browser, { viewport: { width: 375, height: 700 } });
    page.setDefaultTimeout(60_000);
    await page.goto((await first.succeed('open')).trim().split(/\s/).at(-1));
    await openFromMenu(page, 'Learning');
    const region = (name) => page.getByRole('region', { name, exact: true });
    const card = region('Sleep forecast');
    await card.getByText(/^80% interval: \d h/).waitFor();
    await card.getByRole('img', { name: /Forecasts against what happened/ }).waitFor();
    await card.getByText('Latest rounds').click();
    await card.getByText('4 participants in the sum').waitFor();
    await region('Privacy budget').getByText('3 rounds had no noise').waitFor();
    await region('What was sent').getByText(`${model}, round 3`).click();
    await region('What was sent')
      .getByText(tapped.first.findLast(({ phase }) => phase === 'mask').message)
      .waitFor();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);

    await card.getByRole('button', { name: 'Take part…' }).click();
    await page.getByRole('dialog').getByText('Your rows stay on your devices').waitFor();
    await page.getByRole('dialog').getByRole('button', { name: 'Take part' }).click();
    await card.getByRole('heading', { name: 'Taking part, on this device' }).waitFor();
    await first.succeed('learn', 'leave', model);
    await card.getByRole('heading', { name: 'Learning alone' }).waitFor();
    assert.deepEqual(problems, []);
  });

  test('joining on a paired device hands over, and removing the model there ends it', async () => {
    const [, laptop, desktop] = stacks;
    const { ticket } = await api(laptop, 'POST', '/api/devices/invite');
    await api(desktop, 'POST', '/api/devices/join', { ticket, name: 'desktop' });
    await api(desktop, 'POST', '/api/mesh/sync');
    await api(desktop, 'POST', `${modelPath}/join`, {});
    await api(laptop, 'POST', '/api/mesh/sync');
    assert.equal((await statusOf(laptop)).updatesSent, 6);
    assert.equal((await api(laptop, 'POST', `${modelPath}/join`, {})).takenOverFrom, 'desktop');
    await eventually(async () => (await statusOf(desktop)).activity.startsWith('Another device trains'));

    await api(laptop, 'DELETE', `/api/plugins/model/${model}`);
    await eventually(async () => (await statusOf(desktop)).joined === null);
  });
});
