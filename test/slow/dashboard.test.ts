import assert from 'node:assert/strict';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { dropOnPage, launchBrowser, openPage } from '../support/browser.ts';
import { startStack } from '../support/stack.ts';

const steps = (date, hour, value) =>
  `<Record type="HKQuantityTypeIdentifierStepCount" sourceName="Watch" unit="count" startDate="${date} ${hour}:00:00 +0000" endDate="${date} ${hour}:30:00 +0000" value="${value}"/>`;

const healthExport = `<?xml version="1.0" encoding="UTF-8"?>
<HealthData locale="en_US">
${steps('2018-12-01', 12, 900)}
${steps('2019-03-04', 11, 4000)}
${steps('2019-03-04', 13, 321)}
${steps('2019-03-06', 12, 6001)}
</HealthData>`;

// One person's first visit: each test goes on from where the last one left the page.
describe('the dashboard in a browser', () => {
  let stack, browser, page, problems, folder;

  before(async () => {
    folder = await mkdtemp(join(tmpdir(), 'shenas-drop-'));
    stack = await startStack();
    browser = await launchBrowser();
    ({ page, problems } = await openPage(browser));
  });

  after(async () => {
    await browser?.close();
    await stack?.stop();
    await rm(folder, { recursive: true, force: true });
  });

  const region = (name) => page.getByRole('region', { name, exact: true });
  const outcomeOf = (name) => region('Import').getByRole('listitem').filter({ hasText: name });

  async function write(name, text) {
    const path = join(folder, name);
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
    return path;
  }

  async function signInLink() {
    const { stdout } = await stack.run('call', 'gateway.signInLink', '{}');
    return JSON.parse(stdout).url;
  }

  async function tableOf(name) {
    const rows = await region(name).locator('tbody tr').all();
    return Promise.all(rows.map((row) => row.locator('th, td').allInnerTexts()));
  }

  test('a signed-out page says how to sign in', async () => {
    await page.goto(stack.url);
    await page.getByText('shenasctl open').waitFor();
  });

  test('the link signs an open page in, leaves the address, and lasts over a reload', async () => {
    await page.goto(await signInLink());
    await region('Import').waitFor();
    assert.equal(new URL(page.url()).hash, '');
    await page.reload();
    await region('Import').waitFor();
  });

  test('an empty home says what to do next, and shows each service', async () => {
    await page.getByRole('heading', { name: 'Start with a file you already have' }).waitFor();
    await page.getByText('Export All Health Data').waitFor();
    await region('Steps').getByText('No steps yet').waitFor();
    const { services } = await stack.status();
    for (const { name } of services) await region('Services').getByText(`${name} online`).waitFor();
  });

  test('a dropped export shows in the table, however old, with no zero for a missing day', async () => {
    await dropOnPage(page, [await write('export.xml', healthExport)]);
    await outcomeOf('export.xml').getByText('added').waitFor();
    await region('Steps').getByRole('button', { name: 'Show table' }).click();
    assert.deepEqual(await tableOf('Steps'), [
      ['Mar 6, 2019', '6,001'],
      ['Mar 4, 2019', '4,321'],
    ]);
    assert.equal(await region('Steps').locator('strong').innerText(), '5,161');
  });

  test('a longer range takes in older days', async () => {
    await page.getByRole('button', { name: 'All', exact: true }).click();
    await region('Steps').getByRole('row', { name: 'Dec 1, 2018 900' }).waitFor();
  });

  test('a change made elsewhere shows without a reload', async () => {
    const response = await fetch(new URL('/api/daily/2019-03-05/asleep_min', stack.url), {
      method: 'PUT',
      headers: { authorization: `Bearer ${stack.token}`, 'content-type': 'application/json' },
      body: JSON.stringify({ value: 452 }),
    });
    assert.ok(response.ok);
    await region('Sleep').getByText('7 h 32 min').waitFor();
  });

  test('dates that could be read both ways are asked about', async () => {
    const statement =
      'Date,Payee,Amount,Currency\n03/04/2025,Baker,-0.10,EUR\n03/04/2025,Grocer,-0.20,EUR\n05/04/2025,Pay,90.00,EUR\n';
    await region('Import')
      .locator('#files')
      .setInputFiles(await write('unsettled.csv', statement));
    await outcomeOf('unsettled.csv').getByRole('button', { name: 'Day first' }).click();
    await outcomeOf('unsettled.csv').getByText('3 rows added').waitFor();
    await region('Spending').getByRole('button', { name: 'Show table' }).click();
    assert.deepEqual(await tableOf('Spending'), [['Apr 3, 2025', '€0.30']]);
  });

  test('in a dropped folder the good file comes in and the bad one is named', async () => {
    await write('bank/2025/card.csv', 'Date,Payee,Amount,Currency\n2025-04-03,Diner,-12.50,USD\n');
    await write('bank/empty.csv', '');
    await dropOnPage(page, [join(folder, 'bank')]);
    await outcomeOf('bank/2025/card.csv').getByText('1 row added').waitFor();
    assert.match(await outcomeOf('bank/empty.csv').locator('.problem').innerText(), /empty\.csv.*empty/);
  });

  test('currencies are never added together', async () => {
    const currency = region('Spending').getByRole('combobox', { name: 'Currency' });
    await currency.waitFor();
    assert.deepEqual(await tableOf('Spending'), [['Apr 3, 2025', '€0.30']]);
    await currency.selectOption('USD');
    await region('Spending').getByRole('cell', { name: '$12.50' }).waitFor();
    assert.equal(await region('Spending').locator('strong').innerText(), '$12.50');
  });

  test('markup in a file name stays text', async () => {
    const name = '<img src=x alt=injected> & #1+.txt';
    await dropOnPage(page, [await write(name, 'nothing that a pipe knows')]);
    assert.ok((await outcomeOf(name).locator('.problem').innerText()).includes(name));
    assert.equal(await page.getByAltText('injected').count(), 0);
  });

  test("a component's queries keep every digit and day", async () => {
    const sql = `SELECT DATE '1969-12-31' AS day, TIMESTAMPTZ '2020-01-02 03:04:05+01' AS instant,
      '-123456789012345678.05'::DECIMAL(28,10) AS large, -0.05 AS small, 100.00 AS whole,
      9007199254740993 AS wide, 7::BIGINT AS narrow, ['a', NULL] AS tags, NULL::DOUBLE AS missing`;
    const rows = await page.locator('shenas-charts').evaluate(({ host }, text) => host.query(text), sql);
    assert.deepEqual(rows, [
      {
        day: '1969-12-31',
        instant: '2020-01-02T02:04:05.000Z',
        large: '-123456789012345678.05',
        small: '-0.05',
        whole: '100',
        wide: '9007199254740993',
        narrow: 7,
        tags: ['a', null],
        missing: null,
      },
    ]);
  });

  test('pages have links and history, and one that is left keeps its state', async () => {
    await page.getByRole('link', { name: 'Devices' }).click();
    await region('Your devices').waitFor();
    assert.equal(await page.title(), 'Devices · shenas');
    assert.equal(await region('Import').count(), 0);
    await page.goBack();
    await outcomeOf('export.xml').getByText('added').waitFor();
    assert.equal(await region('Your devices').count(), 0);

    await page.goto(new URL('/#/nowhere', stack.url).href);
    await page.getByRole('heading', { name: 'There is no such page' }).waitFor();
  });

  test('a file dragged onto another page is imported in sight', async () => {
    await page.getByRole('link', { name: 'Devices' }).click();
    await dropOnPage(page, [
      await write('late.csv', 'Date,Payee,Amount,Currency\n2025-04-04,Cafe,-3.00,USD\n'),
    ]);
    await outcomeOf('late.csv').getByText('1 row added').waitFor();
  });

  test('a phone needs no sideways scrolling', async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    await page.waitForFunction(() => document.documentElement.scrollWidth <= window.innerWidth);
  });

  test('none of that raised a console or CSP error', () => {
    assert.deepEqual(problems, []);
  });

  test('a wrong code or an outdated token leads to the signed-out page', async () => {
    const { page: other } = await openPage(browser);
    await other.goto(new URL('/#code=wrong', stack.url).href);
    await other.getByRole('alert').waitFor();
    assert.equal(new URL(other.url()).hash, '');

    await other.evaluate(() => localStorage.setItem('shenas.token', 'outdated'));
    await other.reload();
    await other.getByRole('heading', { name: 'This browser is not signed in' }).waitFor();
  });
});
