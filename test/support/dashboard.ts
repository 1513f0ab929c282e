import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, before } from 'node:test';
import { launchBrowser, openPage } from './browser.ts';
import { startStack } from './stack.ts';

/** One stack and one signed-in page for the tests of a `describe`, which go on from where the last one left off. */
export function useDashboard() {
  const dashboard = {
    /** Set before the first test: `stack`, `browser`, `page`, and the page's `problems`. */
    region: (name) => dashboard.page.getByRole('region', { name, exact: true }),

    /** Goes to an address such as `day?date=2020-01-01`, and waits until its page has loaded. */
    async visit(address) {
      await dashboard.page.evaluate((hash) => (location.hash = hash), `#/${address}`);
      await dashboard.settled();
    },

    settled: () => settled(dashboard.page),

    async api(method, path, body) {
      const response = await fetch(new URL(path, dashboard.stack.url), {
        method,
        headers: { authorization: `Bearer ${dashboard.stack.token}`, 'content-type': 'application/json' },
        body: body === undefined ? undefined : JSON.stringify(body),
      });
      if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
      return response.json();
    },

    /** Gives the file's path. */
    write(name, text) {
      const path = join(dashboard.stack.scratch, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
      return path;
    },
  };

  before(async () => {
    await Promise.all([
      startStack().then((stack) => (dashboard.stack = stack)),
      launchBrowser().then((browser) => (dashboard.browser = browser)),
    ]);
    Object.assign(dashboard, await openPage(dashboard.browser));
    await dashboard.page.goto(dashboard.stack.signInLink);
    await dashboard.settled();
  });

  after(async () => {
    await dashboard.browser?.close();
    await dashboard.stack?.stop();
  });

  return dashboard;
}

/** Waits until the page in the address is shown, with every component on it loaded. */
export async function settled(page) {
  await page.waitForFunction(() => {
    const name = /^#\/([^/?]+)/.exec(location.hash)?.[1] ?? 'home';
    const main = document
      .querySelector('shenas-shell')
      .shadowRoot?.querySelector(`main[data-page="${name}"]:not([hidden])`);
    return main && !main.matches('[aria-busy="true"], :has([aria-busy="true"])');
  });
}

/** The text of a table's body, by row and cell. */
export async function tableIn(locator) {
  const rows = await locator.locator('tbody tr').all();
  return Promise.all(rows.map((row) => row.locator('th, td').allInnerTexts()));
}
