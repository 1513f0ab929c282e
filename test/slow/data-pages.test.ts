import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { tableIn, useDashboard } from '../support/dashboard.ts';

const markup = `<img src=x alt=injected> =1+1 O'Neil & #1`;

const healthExport = `<?xml version="1.0" encoding="UTF-8"?>
<HealthData locale="en_US">
<Record type="HKQuantityTypeIdentifierStepCount" sourceName="Watch" unit="count" startDate="2025-03-14 12:00:00 +0000" endDate="2025-03-14 12:30:00 +0000" value="4321"/>
<Workout workoutActivityType="HKWorkoutActivityTypeRunning" duration="30" durationUnit="min" totalDistance="3" totalDistanceUnit="mi" sourceName="Watch" startDate="2025-03-14 12:00:00 +0000" endDate="2025-03-14 12:30:00 +0000"/>
<Workout workoutActivityType="HKWorkoutActivityTypeCycling" duration="60" durationUnit="min" totalDistance="15" totalDistanceUnit="mi" sourceName="Watch" startDate="2025-03-10 12:00:00 +0000" endDate="2025-03-10 13:00:00 +0000"/>
</HealthData>`;

const point = (minute) =>
  `<trkpt lat="${50 + minute * 0.0014}" lon="8"><time>2025-03-14T12:${String(minute).padStart(2, '0')}:00Z</time><extensions><x:TrackPointExtension><x:hr>${120 + minute}</x:hr></x:TrackPointExtension></extensions></trkpt>`;
const sameRun = `<?xml version="1.0"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="http://www.garmin.com/xmlschemas/TrackPointExtension/v1">
<trk><name><![CDATA[${markup}]]></name><type>running</type><trkseg>${Array.from({ length: 31 }, (_, minute) => point(minute)).join('')}</trkseg></trk></gpx>`;

const statement = [
  'Date,Payee,Category,Amount,Currency',
  ...['01', '02', '03'].map((month) => `2025-${month}-05,Stream ${month}/25,Leisure,-9.99,EUR`),
  ...Array.from(
    { length: 20 },
    (_, day) => `2025-02-${String(day + 1).padStart(2, '0')},Café,Coffee,-0.10,EUR`,
  ),
  `2025-03-13,${markup},,-20.00,EUR`,
  `2025-03-14,${markup},,-5.00,EUR`,
  '2025-03-01,Employer,Salary,900.00,EUR',
  '2025-03-14,Diner,Food,-12.50,USD',
].join('\n');

// Each test goes on from where the last one left the data.
describe('the Workouts, Day, Money and Journal pages', () => {
  const dashboard = useDashboard();
  const { region, visit, api, write, settled } = dashboard;
  let stack, page;
  before(() => ({ stack, page } = dashboard));

  const button = (name, within = page) => within.getByRole('button', { name });
  const figureOf = (name) => region(name).locator('.figure').innerText();
  const linesOf = async (name) =>
    (await region(name).getByRole('listitem').allInnerTexts()).map((text) => text.replaceAll(/\s+/g, ' '));
  const follow = (link) => link.click().then(settled);
  const rowsBehind = async (link) =>
    stack.query(new URLSearchParams((await link.getAttribute('href')).split('?')[1]).get('sql'));

  test('with no data each says what to do', async () => {
    const headingByPage = {
      workouts: 'No workouts yet',
      day: 'Nothing recorded yet',
      money: 'No transactions yet',
      journal: 'No entries yet',
    };
    for (const [address, name] of Object.entries(headingByPage)) {
      await visit(address);
      await page.getByRole('heading', { name }).waitFor();
    }
  });

  test('a run that two sources hold counts once, and a sport narrows the totals', async () => {
    const files = [
      write('export.xml', healthExport),
      write('run.gpx', sameRun),
      write('bank.csv', statement),
    ];
    await stack.run('import', ...files, '--timezone', 'UTC');
    await visit('workouts');
    await region('List of workouts').getByText('2 workouts').waitFor();
    assert.deepEqual([await figureOf('Time'), await figureOf('Distance')], ['1 h 30 min', '18 mi']);
    await follow(page.getByRole('list', { name: 'Sports' }).getByRole('link', { name: 'Running' }));
    assert.equal(await figureOf('Time'), '30 min');
    assert.equal((await rowsBehind(region('Time').locator('.figure'))).length, 1);
  });

  test('a workout shows the route and heart rate of its other copy', async () => {
    await follow(region('List of workouts').getByRole('link', { name: 'Running' }));
    await region('Workout')
      .getByRole('heading', { name: `Running: ${markup}` })
      .waitFor();
    await region('Workout').getByText('10:00 /mi').waitFor();
    assert.equal((await region('Route').locator('polyline').getAttribute('points')).split(' ').length, 31);
    await region('Heart rate').getByText('120 bpm to 150 bpm, from gpx').waitFor();
    assert.deepEqual(
      (await tableIn(region('Sources'))).map(([source]) => source),
      ['apple-health counts', 'gpx'],
    );
  });

  test("a workout's number leads to its day, and to each source's row, device and event", async () => {
    await follow(region('Workout').getByRole('link', { name: '3 mi' }));
    assert.deepEqual(await region('Timeline').locator('.title').allInnerTexts(), [
      'Running',
      markup,
      'Diner',
      'Steps',
    ]);
    const origin = region('Where it came from').locator('shenas-day-origin').filter({ hasText: 'gpx:' });
    const [{ name }] = await api('GET', '/api/devices');
    await origin
      .getByText(/No\. \d+ in log/)
      .filter({ hasText: `written by ${name}` })
      .waitFor();
    const rows = await rowsBehind(origin.getByRole('link', { name: 'canonical.workouts' }));
    assert.deepEqual(
      rows.map((row) => [row.source, row.name]),
      [['gpx', markup]],
    );
    assert.equal((await rowsBehind(origin.getByRole('link', { name: 'raw.gpx_points' }))).length, 31);
  });

  test("a day's number is corrected, put back, hidden and shown again", async () => {
    const steps = () => stack.query("SELECT value, source FROM metrics.daily WHERE metric = 'steps'");
    await follow(button('Steps'));
    await page.getByRole('spinbutton', { name: 'Steps' }).fill('5000');
    await page.keyboard.press('Enter');
    await button('Steps corrected 5,000').waitFor();
    await region('Where it came from').getByText('apple-health: 4,321').waitFor();
    assert.deepEqual(await steps(), [{ value: 5000, source: 'manual' }]);
    await button('Undo the correction').click();
    await button('Hide').click();
    await button('Steps hidden').waitFor();
    assert.deepEqual(await steps(), []);
    await button('Undo the correction').click();
    await button('Steps 4,321').waitFor();
  });

  test('an empty day points to the nearest that have something', async () => {
    await visit('day?date=2025-03-12');
    await follow(page.getByRole('link', { name: 'Mar 10, 2025' }));
    await button('Cycling').waitFor();
  });

  test('spending is summed in each currency apart, to the cent', async () => {
    await visit('money');
    assert.equal(await figureOf('Spent'), '€56.97');
    await region('Spent').getByText('€900.00 came in').waitFor();
    assert.equal((await rowsBehind(region('Spent').locator('.figure'))).length, 25);
    assert.deepEqual(await linesOf('By category'), [
      'Leisure 3× €29.97',
      'No category 2× €25.00',
      'Coffee 20× €2.00',
    ]);
    await follow(button('Older transactions'));
    assert.equal((await linesOf('Transactions')).length, 6);
    await follow(page.getByRole('link', { name: 'USD $12.50 spent' }));
    assert.deepEqual(await linesOf('By payee'), ['Diner 1× $12.50']);
  });

  test('a month, a search and a payee each narrow it, and Back widens it', async () => {
    await visit('money');
    await region('Month by month').getByText('Numbers').click();
    await follow(region('Month by month').getByRole('link', { name: '€11.99' }));
    assert.deepEqual(await linesOf('By payee'), ['Stream 02/25 1× €9.99', 'Café 20× €2.00']);
    await page.getByRole('searchbox').pressSequentially('CAFE');
    await region('Transactions').getByText('20 transactions').waitFor();
    await page.goBack();
    await region('Transactions').getByText('26 transactions').waitFor();
    assert.equal(await page.getByRole('searchbox').inputValue(), '');
    await follow(region('By payee').getByRole('link', { name: markup }));
    assert.equal(await figureOf('Spent'), '€25.00');
  });

  test('a category is corrected for one payment, then made a rule for its payee', async () => {
    const categories = async () =>
      (
        await stack.query(
          "SELECT category, category_from FROM metrics.transactions WHERE payee LIKE '<img%' ORDER BY date",
        )
      ).map(Object.values);
    const type = (category) => page.getByRole('combobox', { name: 'Category' }).fill(category);
    await button('Add a category').first().click();
    await type('Gifts');
    await page.keyboard.press('Enter');
    await region('Transactions').getByText('Saved.').waitFor();
    await region('By category').getByText('Gifts').waitFor();
    assert.deepEqual(await categories(), [
      [null, null],
      ['Gifts', 'correction'],
    ]);
    await button('Change the category Gifts').click();
    await type('=Books');
    await page.getByLabel('Make it a rule').check();
    await button('Save').click();
    await page.getByText('Saved as a rule').waitFor();
    assert.deepEqual(await categories(), [
      ['=Books', 'rule'],
      ['=Books', 'rule'],
    ]);
  });

  test('a rule is removed, and another begun from a payee that lacks a category', async () => {
    await follow(page.getByRole('link', { name: 'Rules' }));
    await button(`Remove the rule for ${markup}`).click();
    await region('Rules').getByText('Removed the rule').waitFor();
    await button(markup, region('Payees with no category')).click();
    await page.keyboard.type('Hobby');
    await page.keyboard.press('Enter');
    await region('Rules').getByText(`“${markup}” is Hobby Fits 2 transactions`).waitFor();
  });

  test('a monthly charge is found, and leads to its rows', async () => {
    await follow(page.getByRole('link', { name: 'Recurring' }));
    assert.deepEqual(await linesOf('Recurring in EUR'), [
      'Stream 03/25 Every month · last Mar 5, 2025 · next about Apr 5, 2025 €9.99',
    ]);
    assert.equal((await rowsBehind(page.getByRole('link', { name: '€9.99' }))).length, 3);
  });

  test("an entry is written, and a day's mood is its own number or else its entries'", async () => {
    await api('POST', '/api/journal', {
      date: '2019-06-01',
      text: 'Crème brûlée by the lake',
      tags: ['food'],
    });
    for (const mood of [1, 2])
      await api('POST', '/api/journal', { date: '2025-03-12', mood, tags: ['work'] });
    await visit('journal');
    await button('Write an entry').click();
    await page.getByRole('textbox', { name: 'Text' }).fill(markup);
    await page.getByLabel('Date', { exact: true }).fill('2025-03-14');
    await page.getByLabel('Mood of the day').selectOption('4');
    await page.getByLabel('Tags, with').fill('work, food,');
    await button('Save').click();
    await region('Entries').getByText(markup).waitFor();
    await region('Mood').getByText('over 2 recorded days').waitFor();
    assert.equal(await figureOf('Mood'), '2.75');
    await follow(page.getByRole('link', { name: 'food 1× · mood 4' }));
    await page.getByRole('heading', { name: '1 entry in this range' }).waitFor();
  });

  test('a search reaches past the range, ignores accents, and takes quotes and wildcards as text', async () => {
    await page.getByRole('searchbox').fill('LAKE brulee');
    await region('Entries').getByText('June 1, 2019').waitFor();
    assert.deepEqual(await region('Entries').locator('mark').allInnerTexts(), ['brûlée', 'lake']);
    await page.getByRole('searchbox').fill('%');
    await page.getByRole('heading', { name: 'No entries found' }).waitFor();
    await page.getByRole('searchbox').fill("o'neil");
    await region('Entries').getByText(markup).waitFor();
  });

  test('an edit replaces a corrected mood, and an entry is deleted only after a question', async () => {
    const entry = () => stack.query("SELECT id, mood, tags FROM metrics.journal WHERE date = '2025-03-14'");
    const [{ id }] = await entry();
    await api('PATCH', `/api/corrections/journal?id=${id}`, { mood: 1 });
    await region('Entries').getByText('Mood 1 ·').waitFor();
    await button('Edit').click();
    await page.getByLabel('Mood of the day').selectOption('5');
    await button('Save').click();
    await region('Entries').getByText('Mood 5 ·').waitFor();
    assert.deepEqual(await entry(), [{ id, mood: 5, tags: ['work', 'food'] }]);
    await button('Edit').click();
    await button('Delete').click();
    await button('Delete', page.getByRole('dialog')).click();
    await page.getByRole('heading', { name: 'No entries found' }).waitFor();
    assert.deepEqual(await entry(), []);
  });

  test('on a phone nothing scrolls sideways, and a nonsensical address is no failure', async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    const addresses = [
      'workouts?page=99',
      "workouts?id=x'",
      'day?date=2025-02-30',
      "money?month=13&currency='&page=9",
      "journal?tag='",
    ];
    for (const address of addresses) {
      await visit(address);
      await page.waitForFunction(() => document.documentElement.scrollWidth <= window.innerWidth);
      assert.equal(await page.getByRole('alert').count(), 0, address);
    }
  });

  test('none of that made markup of text or raised a console error', async () => {
    assert.equal(await page.getByAltText('injected').count(), 0);
    assert.deepEqual(dashboard.problems, []);
  });
});
