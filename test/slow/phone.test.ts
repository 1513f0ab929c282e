import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { yearsEnding } from '../../scripts/demo/days.ts';
import { writeExports } from '../../scripts/demo/files.ts';
import { launchBrowser, openPage } from '../support/browser.ts';
import { settled } from '../support/dashboard.ts';
import { queryContract } from '../support/query-contract.ts';
import { recordQueries } from '../support/query-recorder.ts';
import { eventually, startStack } from '../support/stack.ts';

const note = `It's <b>late</b>'); DROP TABLE metrics.daily; --`;

describe('a phone with an offline copy', () => {
  let stack, browser, page, problems, recorder, addresses;
  const requested = [];
  const online = { texts: new Map(), answers: new Map() };

  const button = (name) => page.getByRole('button', { name, exact: true });
  const notices = () => page.getByRole('complementary', { name: 'Notices' });
  const start = () => stack.succeed('up', '--port', new URL(stack.url).port);
  const entries = () => stack.query(`SELECT text, mood, via FROM metrics.journal WHERE source = 'manual'`);

  async function textAt(address) {
    await page.evaluate((hash) => (location.hash = hash), `#/${address}`);
    await settled(page);
    return page.locator('main:not([hidden])').ariaSnapshot();
  }

  function ask(sql) {
    return page
      .locator('shenas-today')
      .evaluate(({ host }, text) => host.query(text).catch(({ message }) => ({ message })), sql);
  }

  async function openSettings() {
    await button('Menu').click();
    if (!(await button('Sign out').isVisible()))
      await page.getByText('This browser', { exact: true }).click();
  }

  async function checkIn(mood, text) {
    await textAt('');
    await page
      .getByRole('radio')
      .nth(mood - 1)
      .check();
    await page.getByRole('textbox', { name: 'Note' }).fill(text);
    await button('Save').click();
    await page.getByText('Saved.').waitFor();
  }

  async function assertContract() {
    for (const [sql, expected] of queryContract) {
      const answer = await ask(sql);
      if (expected instanceof RegExp) assert.match(answer.message ?? 'no refusal', expected, sql);
      else assert.deepEqual(answer, expected, sql);
    }
  }

  before(async () => {
    stack = await startStack();
    browser = await launchBrowser();
    // Opened before the import, since Today asks for a metric's last day only when it has no recent one.
    const phone = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true };
    ({ page, problems } = await openPage(browser, phone));
    page.on('request', (request) => requested.push(request.url()));
    recorder = await recordQueries(page);
    await page.goto((await stack.succeed('open', '--name', 'Pocket')).match(/http\S+/)[0]);
    await settled(page);

    const days = yearsEnding(new Date().toISOString().slice(0, 10));
    await stack.succeed('import', ...writeExports(stack.scratch, days), '--account', 'Bank');
    const pin = { title: 'Steps', sql: 'SELECT count(*) AS days FROM metrics.daily', shape: 'table' };
    await stack.succeed('call', 'ingestion.setPin', JSON.stringify({ id: crypto.randomUUID(), ...pin }));
    const latest = async (view) =>
      (await stack.query(`FROM metrics.${view} ORDER BY date DESC, id LIMIT 1`))[0];
    const [workout, payment, entry] = await Promise.all(['workouts', 'transactions', 'journal'].map(latest));
    const day = (date, focus) => `day?${new URLSearchParams({ date, focus })}`;
    addresses = [
      'health',
      'workouts',
      'money',
      'money?view=recurring',
      'money?view=rules',
      'money?q=e',
      'journal',
      'journal?q=e',
      'habits',
      'insights',
      `workouts?id=${encodeURIComponent(workout.id)}`,
      day(workout.date, `workout:${workout.id}`),
      day(payment.date, `transaction:${payment.id}`),
      day(entry.date, `entry:${entry.id}`),
      day(days.at(-9).date, 'metric:steps'),
      'day?date=2000-01-01',
      'explore',
      'sources',
      'devices',
    ];
    await settled(page);
  });

  after(async () => {
    await browser?.close();
    await stack?.stop();
  });

  test('is installable, and loads no engine until the copy is turned on', async () => {
    const session = await page.context().newCDPSession(page);
    const { errors, manifest } = await session.send('Page.getAppManifest');
    assert.deepEqual([errors, manifest.display], [[], 'kStandalone']);
    for (const address of addresses) online.texts.set(address, await textAt(address));
    assert.deepEqual(
      requested.filter((url) => /engine|service-worker/.test(url)),
      [],
    );
    assert.deepEqual(problems, []);
  });

  test('the gateway meets the query contract', async () => {
    assert.deepEqual(await recorder.unvisited(), []);
    for (const sql of await recorder.queries()) online.answers.set(sql, await ask(sql));
    await assertContract();
  });

  test('with the stack stopped it opens, says so and shows the same numbers', async () => {
    await textAt('');
    const tiles = await page.locator('shenas-today .tiles').innerText();
    await openSettings();
    await button('Keep an offline copy').click();
    await page.getByText('The offline copy is from').waitFor({ timeout: 90_000 });
    await stack.succeed('down');
    await page.reload();
    await notices()
      .getByText(/out of reach. This is your offline copy from .* ago/)
      .waitFor();
    await page.locator('shenas-today .tiles').waitFor({ timeout: 90_000 });
    assert.equal(await page.locator('shenas-today .tiles').innerText(), tiles);
    for (const address of addresses) {
      const text = await textAt(address);
      // These show the log, raw tables or the state of services, none of which is copied.
      if (!/focus=|^(explore|sources|devices)/.test(address))
        assert.equal(text, online.texts.get(address), address);
    }
  });

  test("the browser's engine meets the same contract, and answers the components as the gateway did", async () => {
    await assertContract();
    const rounded = (rows) =>
      JSON.parse(JSON.stringify(rows), (_, value) =>
        typeof value === 'number' ? +value.toPrecision(12) : value,
      );
    const sorted = (rows) =>
      rounded(rows)
        .map((row) => JSON.stringify(row))
        .sort();
    for (const [sql, rows] of online.answers) {
      const answer = await ask(sql);
      assert.ok(Array.isArray(rows) && Array.isArray(answer), `${sql}\n${rows.message ?? answer.message}`);
      const copied = rows.filter(({ schema }) => schema !== 'raw');
      if (!sql.includes("table_schema = 'raw'")) assert.deepEqual(sorted(answer), sorted(copied), sql);
    }
    assert.match((await ask('FROM raw.apple_health_records')).message, /and not raw/);
  });

  test("a check-in outlasts a reload, and arrives once under the phone's name though its answer is lost", async () => {
    await checkIn(4, note);
    await page.reload();
    await notices().getByText('1 check-in will be sent').waitFor();
    await page.locator('shenas-today .tiles').waitFor({ timeout: 90_000 });
    await textAt('journal');
    await page.getByText(note).waitFor();

    let sent = 0;
    await page.context().route('**/api/journal?once=*', async (route) => {
      const response = await route.fetch();
      await (++sent === 1 ? route.abort() : route.fulfill({ response }));
    });
    await start();
    await notices().getByText('will be sent').waitFor({ state: 'detached', timeout: 90_000 });
    assert.equal(sent, 2);
    assert.deepEqual(await entries(), [{ text: note, mood: 4, via: 'Pocket' }]);
    const moods = await stack.query(
      `SELECT value FROM metrics.daily WHERE metric = 'mood' AND source = 'manual'`,
    );
    assert.deepEqual(moods, [{ value: 4 }]);
  });

  test('the copy follows a change, fetching only its part, and stands in for a gateway that has gone silent', async (t) => {
    const copiedCursor = () =>
      page.evaluate(async () => {
        const opened = indexedDB.open('shenas-offline');
        await new Promise((resolve) => (opened.onsuccess = resolve));
        const read = opened.result.transaction('copy').objectStore('copy').get('index');
        await new Promise((resolve) => (read.onsuccess = resolve));
        return JSON.parse(read.result.cursor).cursor;
      });
    const isCurrent = async () => {
      const cursor = JSON.parse(await stack.succeed('call', 'store.cursors', '{}'));
      return JSON.stringify(await copiedCursor()) === JSON.stringify(cursor);
    };
    await eventually(isCurrent);
    const fetched = [];
    page.on('request', (request) =>
      fetched.push(...(/"FROM (\S+) AS whole_row/.exec(request.postData())?.slice(1) ?? [])),
    );
    await stack.succeed('call', 'ingestion.setDaily', '{"date":"2001-02-03","metric":"laps","value":7}');
    await eventually(isCurrent);
    assert.ok(fetched.length > 0 && fetched.every((table) => table.includes('daily')), fetched.join());

    const { pid } = (await stack.status()).services.find(({ name }) => name === 'gateway');
    process.kill(pid, 'SIGSTOP');
    t.after(() => process.kill(pid, 'SIGCONT'));
    await page.goto('about:blank');
    await page.goto(stack.url);
    await page.locator('shenas-today .tiles').waitFor({ timeout: 90_000 });
    assert.deepEqual(await ask("SELECT date, value FROM metrics.daily WHERE metric = 'laps'"), [
      { date: '2001-02-03', value: 7 },
    ]);
  });

  test('signing out wipes the copy and ends the token', async () => {
    await notices().getByText('out of reach').waitFor({ state: 'detached' });
    await openSettings();
    await button('Sign out').click();
    await page.getByText('This browser is not signed in').waitFor();
    const left = await page.evaluate(async () => {
      const opened = indexedDB.open('shenas-offline');
      await new Promise((resolve) => (opened.onsuccess = resolve));
      const keys = opened.result.transaction('copy').objectStore('copy').getAllKeys();
      await new Promise((resolve) => (keys.onsuccess = resolve));
      const workers = await navigator.serviceWorker.getRegistrations();
      return [...keys.result, ...(await caches.keys()), ...workers, ...Object.keys(localStorage)];
    });
    assert.deepEqual(left, []);
    await eventually(async () => !(await stack.succeed('token', 'list')).includes('Pocket'));
  });
});
