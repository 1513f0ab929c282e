import assert from 'node:assert/strict';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { dayToDate } from '../../lib/sdk/insights/index.ts';
import { createPerson } from '../insights/people.ts';
import { dropOnPage, openPage } from '../support/browser.ts';
import { tableIn, useDashboard } from '../support/dashboard.ts';
import { walkSources } from './sources-walk.ts';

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
  const dashboard = useDashboard();
  const { region, visit, api, write } = dashboard;
  let stack, browser, page, problems;
  before(() => ({ stack, browser, page, problems } = dashboard));

  const outcomeOf = (name) => region('Import').getByRole('listitem').filter({ hasText: name });
  const link = (name) => page.getByRole('navigation').getByRole('link', { name, exact: true });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);

  test('a signed-out page says how to sign in', async () => {
    await page.getByText('This browser', { exact: true }).click();
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByText('shenasctl open').waitFor();
  });

  test('the link signs an open page in, leaves the address, and lasts over a reload', async () => {
    const { stdout } = await stack.run('call', 'gateway.signInLink', '{}');
    await page.goto(JSON.parse(stdout).url);
    await page.getByRole('heading', { name: 'Today' }).waitFor();
    assert.equal(new URL(page.url()).hash, '');
    await page.reload();
    await page.getByRole('heading', { name: 'Today' }).waitFor();
  });

  test('an empty home says what to do next', async () => {
    await link('Health').click();
    await page.getByRole('link', { name: 'Add a source' }).click();
    await page.getByRole('heading', { name: 'Start with a file you already have' }).waitFor();
    await page.getByText('Export All Health Data').waitFor();
  });

  test('a dropped export shows in the table, however old, with no zero for a missing day', async () => {
    await dropOnPage(page, [write('export.xml', healthExport)]);
    await outcomeOf('export.xml').getByText('added').waitFor();
    await visit('health');
    await region('Steps').getByText('Numbers').click();
    await region('Steps').getByRole('table').waitFor();
    assert.deepEqual(await tableIn(region('Steps')), [
      ['Mar 6, 2019', '6,001'],
      ['Mar 4, 2019', '4,321'],
    ]);
    assert.equal(await region('Steps').locator('.figure').innerText(), '5,161');
  });

  test('a longer range takes in older days', async () => {
    await page.getByRole('button', { name: 'All', exact: true }).click();
    await region('Steps').getByRole('row', { name: 'Dec 1, 2018 900' }).waitFor();
  });

  test('a change made elsewhere shows without a reload', async () => {
    await api('PUT', '/api/daily/2019-03-05/asleep_min', { value: 452 });
    await region('Sleep').getByText('7 h 32 min').waitFor();
  });

  test("weights are in the region's units until the person chooses others", async () => {
    await api('PUT', '/api/daily/2019-03-05/weight_kg', { value: 70 });
    await region('Weight').getByText('154.3 lb').waitFor();
    await page.getByText('This browser', { exact: true }).click();
    await page.getByLabel('Units').selectOption('Metric');
    await region('Weight').getByText('70 kg').waitFor();
  });

  test('light or dark colours can be chosen, whatever the system prefers', async () => {
    const light = await background();
    await page.getByLabel('Colours').selectOption('Dark');
    const dark = await background();
    assert.notEqual(dark, light);
    await page.getByLabel('Colours').selectOption('As the system');
    assert.equal(await background(), light);
    await page.emulateMedia({ colorScheme: 'dark' });
    assert.equal(await background(), dark);
    await page.getByLabel('Colours').selectOption('Light');
    assert.equal(await background(), light);
  });

  test('a metric that no code knows gets a chart and a streak, which a zero or a gap ends', async () => {
    const cupsByDay = { '02-20': 1, '02-21': 0, '02-22': 2, '02-23': 2, '02-24': 3, '02-26': 4 };
    for (const [day, value] of Object.entries(cupsByDay))
      await api('PUT', `/api/daily/2019-${day}/cups_of_tea`, { value });
    await visit('habits');
    await region('Cups of tea').getByText('over 6 recorded days').waitFor();
    assert.equal(await region('Cups of tea').locator('.figure').innerText(), '2');
    assert.deepEqual(await region('Streaks: Cups of tea').locator('dd').allInnerTexts(), [
      'Feb 26, 2019',
      '3 days',
    ]);
    await visit('sources');
  });

  test('dates that could be read both ways are asked about', async () => {
    const statement =
      'Date,Payee,Amount,Currency\n03/04/2025,Baker,-0.10,EUR\n03/04/2025,Grocer,-0.20,EUR\n05/04/2025,Pay,90.00,EUR\n';
    await region('Import').locator('#files').setInputFiles(write('unsettled.csv', statement));
    await outcomeOf('unsettled.csv').getByRole('cell', { name: 'Grocer' }).waitFor();
    await outcomeOf('unsettled.csv').getByRole('button', { name: 'Day first: 3 April 2025' }).click();
    await outcomeOf('unsettled.csv').getByText('3 rows added').waitFor();
    assert.deepEqual(await stack.query("SELECT date FROM metrics.transactions WHERE payee = 'Baker'"), [
      { date: '2025-04-03' },
    ]);
  });

  test('in a dropped folder the good file comes in and the bad one is named', async () => {
    write('bank/2025/card.csv', 'Date,Payee,Amount,Currency\n2025-04-03,Diner,-12.50,USD\n');
    write('bank/empty.csv', '');
    await dropOnPage(page, [join(stack.scratch, 'bank')]);
    await outcomeOf('bank/2025/card.csv').getByText('1 row added').waitFor();
    assert.match(await outcomeOf('bank/empty.csv').locator('.problem').innerText(), /empty\.csv.*empty/);
  });

  test('markup in a file name stays text', async () => {
    const name = '<img src=x alt=injected> & #1+.txt';
    await dropOnPage(page, [write(name, 'nothing that a pipe knows')]);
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
    await link('Devices').click();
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
    await link('Devices').click();
    await dropOnPage(page, [write('late.csv', 'Date,Payee,Amount,Currency\n2025-04-04,Cafe,-3.00,USD\n')]);
    await outcomeOf('late.csv').getByText('1 row added').waitFor();
  });

  test("a check-in reaches the journal and the day's mood once, on the person's today", async () => {
    await link('Today').click();
    await region('Steps yesterday').getByText('The latest is from Mar 6, 2019').waitFor();
    await region('Check in').getByRole('button', { name: 'Save' }).click();
    await region('Check in').getByText('Choose a mood or write a line first').waitFor();
    await region('Check in').getByLabel('Good').check();
    await region('Check in').getByLabel('Note').fill('=1+1 <b>fine</b>');
    await region('Check in').getByRole('button', { name: 'Save' }).dblclick();
    await region('Check in').getByText('1 note today').waitFor();
    const entries = await stack.query(
      `SELECT text, mood, value, abs(date - current_date) <= 1 AS is_today
       FROM metrics.journal JOIN metrics.daily USING (date) WHERE metric = 'mood'`,
    );
    assert.deepEqual(entries, [{ text: '=1+1 <b>fine</b>', mood: 4, value: 4, is_today: true }]);
  });

  test('the page, the command and the route tell the same insight, which leads to its rows', async () => {
    await visit('insights');
    await page.getByRole('heading', { name: 'Not enough days yet' }).waitFor();
    const [coffees, focus] = createPerson(1, { count: 2, planted: -0.6, missing: 0, length: 120 });
    const lines = coffees.days.map((day, at) => [
      dayToDate(day),
      5 + coffees.values[at],
      50 + focus.values[at],
    ]);
    const sheet = write('sheet.csv', ['Date,Coffees,<i>Focus</i>', ...lines].join('\n'));
    await stack.succeed('import', sheet);
    const found = await api('GET', '/api/insights');
    assert.partialDeepStrictEqual(found, [{ a: 'coffees', b: 'i_focus_i', lag_days: 1, n: 119 }]);
    assert.deepEqual(JSON.parse(await stack.succeed('insights', '--json')), found);
    const card = region('Coffees, then i focus i');
    await card.getByText(found[0].text).waitFor();
    const link = await card.getByRole('link', { name: '119 days' }).getAttribute('href');
    assert.equal((await stack.query(new URLSearchParams(link.split('?')[1]).get('sql'))).length, 119);
  });

  walkSources(dashboard);

  test('on a phone the pages are behind a menu, and nothing scrolls sideways', async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    await page.getByRole('button', { name: 'Menu' }).click();
    await link('Health').click();
    await region('Calendar').waitFor();
    assert.equal(await link('Health').count(), 0);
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
