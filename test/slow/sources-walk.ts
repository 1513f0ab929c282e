import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { describe, test } from 'node:test';
import { dropOnPage } from '../support/browser.ts';
import { serveGarmin } from '../support/garmin-stand-in.ts';
import { eventually } from '../support/stack.ts';
import { daysAgo } from '../support/stand-ins.ts';

const markup = '<img src=x alt=injected>';
const statement = (...lines) => ['Date,Payee,Amount,Currency', ...lines, ''].join('\n');

/** The Sources page, on the stack and the browser of another test. No step uses a terminal. */
export function walkSources(dashboard) {
  const { region, visit, api, write } = dashboard;
  const button = (card, name) => region(card).getByRole('button', { name, exact: true });
  const answer = (name) => dashboard.page.getByRole('dialog').getByRole('button', { name }).click();
  const column = async (sql) => (await dashboard.stack.query(sql)).map((row) => Object.values(row)[0]);
  const payees = () => column("SELECT payee FROM metrics.transactions WHERE currency = 'SEK' ORDER BY date");

  describe('the Sources page', () => {
    test('an undo tells what it will do, and leaves what another import supplied', async () => {
      await visit('sources');
      const [first, shared, last] = [
        '2024-01-20,Tram,-1,SEK',
        '2024-01-30,Tea,-2,SEK',
        '2024-02-20,Bun,-3,SEK',
      ];
      const name = `${markup}.csv`;
      await dropOnPage(dashboard.page, [write(name, statement(first, shared))]);
      await button('Past imports', `Undo ${name}`).waitFor();
      await dropOnPage(dashboard.page, [write('february.csv', statement(shared, last))]);
      await region('Past imports').getByText('1 row added, 1 already here').click();
      await region('Past imports').getByText('february.csv: 1 row added').waitFor();

      await button('Past imports', `Undo ${name}`).click();
      await dashboard.page.getByRole('dialog').getByText('1 row will be removed').waitFor();
      await dashboard.page.getByRole('dialog').getByText('1 row will stay').waitFor();
      await answer('Cancel');
      assert.deepEqual(await payees(), ['Tram', 'Tea', 'Bun']);

      await button('Past imports', `Undo ${name}`).click();
      await answer('Undo the import');
      await region('Past imports').getByText('Undone: 1 row removed, 1 kept.').waitFor();
      assert.deepEqual(await payees(), ['Tea', 'Bun']);
      await button('Past imports', `Undo ${name}`).waitFor({ state: 'hidden' });
      assert.equal(await dashboard.page.getByAltText('injected').count(), 0);
    });

    test("a watched folder's question is answered on the page", async () => {
      // Columns of its own, or an answer given for an earlier file would be remembered.
      const text = 'Date,Amount,Payee,Currency,Notes\n06/05/2024,-4,Ferry,SEK,\n';
      const folder = dirname(write('inbox/card.csv', text));
      const card = region('Watched folders');
      await card.getByText('Watch a folder').click();
      await card.getByLabel('Its path').fill(folder);
      await button('Watched folders', 'Watch').click();
      await card.getByLabel('Dates').selectOption('dmy');
      await button('Watched folders', 'Try again').click();
      await card.getByText('1 file imported').waitFor();
      assert.deepEqual(await column("SELECT date FROM metrics.transactions WHERE payee = 'Ferry'"), [
        '2024-05-06',
      ]);

      await button('Watched folders', `Stop watching ${folder}`).click();
      await answer('Stop watching');
      await card.getByText('No longer watching').waitFor();
      assert.deepEqual(await api('GET', '/api/watched-folders'), []);
    });

    test('a live pipe', async (t) => {
      const { page } = dashboard;
      const garmin = await serveGarmin(t, { needsCode: true });
      const title = 'Garmin Connect';
      const card = region(title);
      const steps = () =>
        column(`SELECT value FROM metrics.daily WHERE metric = 'steps' AND date = '${daysAgo(2)}'`);

      await t.test('is connected with a password and a code, and syncs at once', async () => {
        await button('Connect a service', `Set up ${title}`).click();
        await card.getByText('More settings').click();
        await card.getByLabel('Base address of the API').fill(garmin.url);
        await card.getByLabel('First day to fetch').fill(daysAgo(3));
        await card.getByLabel('Email').fill(garmin.email);
        await card.getByLabel('Password').fill('wrong');
        await button(title, 'Connect').click();
        await card.getByRole('alert').getByText('refused the email or the password').waitFor();
        await card.getByLabel('Password').fill(garmin.password);
        await page.keyboard.press('Enter');

        await card.getByText('needs one more answer').waitFor();
        assert.equal(await card.getByLabel('Password').count(), 0);
        await page.keyboard.type('000000\n');
        await card.getByText('Garmin refused that code.').waitFor();
        await card.getByText('needs one more answer').waitFor();
        await page.keyboard.type(`${garmin.code}\n`);
        await card.getByText(/^Synced: \d+ rows added/).waitFor();
        await card.getByText('Working').waitFor();
        assert.deepEqual(await steps(), [9000]);
        assert.equal(await card.getByLabel('Password').inputValue(), '');
      });

      await t.test('lists its syncs, and takes a schedule', async () => {
        await card.getByText('Past syncs').click();
        garmin.days[daysAgo(2)].totalSteps = 9100;
        await button(title, 'Sync now').click();
        await card.getByText('raw.garmin_days: 1 row changed').waitFor();
        await card.getByLabel('Schedule').selectOption('Every day');
        await eventually(async () => (await api('GET', '/api/pipes/garmin/schedule')).minutes === 1440);
        await card.getByLabel('Schedule').selectOption('Only when I ask');
        await card.getByText('when you ask').waitFor();
      });

      await t.test('gives way to a source that is moved above it', async () => {
        await dropOnPage(page, [write('pedometer.csv', `Date,Steps\n${daysAgo(2)},123\n`)]);
        const list = region('Order of sources').getByRole('listitem');
        await list.nth(2).waitFor();
        assert.deepEqual(await steps(), [9100]);
        await list.nth(2).getByRole('button', { name: / up$/ }).click();
        await region('Order of sources').getByText('Saved.').waitFor();
        await page.keyboard.press('Enter');
        await list.nth(1).getByText(title).waitFor();
        assert.deepEqual(await steps(), [123]);
        await button('Order of sources', 'Back to the usual order').click();
        await list.nth(0).getByText(title).waitFor();
      });

      await t.test('is named on Today when its sign-in has expired, and mended from there', async () => {
        const tokens = garmin.issue();
        await button(title, 'Sync now').click();
        await card.getByText('Needs you to sign in').waitFor();
        assert.doesNotMatch(await card.innerText(), /shenasctl/);
        await visit('');
        await page.getByRole('link', { name: `${title} needs you to sign in` }).click();
        await card.locator('h2:focus').waitFor();
        await card.getByText('Another way to sign in').click();
        await card.getByLabel('Ticket or token file').fill(JSON.stringify(tokens));
        await button(title, 'Connect').click();
        await card.getByText('Synced: nothing new.').waitFor();
      });

      await t.test('is signed out and removed, and its data stays', async () => {
        await card.getByText('Sign-in and settings').click();
        await button(title, 'Sign out').click();
        await answer('Sign out');
        await card.getByText('Not connected yet').waitFor();
        await button(title, 'Remove').click();
        await answer('Remove');
        await region('Connect a service').getByText(`Removed ${title}.`).waitFor();
        await region('Connect a service').locator('h2:focus').waitFor();
        await button('Connect a service', `Set up ${title}`).waitFor();
        assert.deepEqual(await steps(), [9100]);
        const logged = dashboard.problems.splice(0).map((text) => /status of (\d+)/.exec(text)?.[1] ?? text);
        assert.deepEqual(logged, ['400', '400'], 'only the two refusals are logged');
      });
    });
  });
}
