import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { openPage } from './browser.ts';
import { settled } from './dashboard.ts';
import { onBus } from './stack.ts';

const axeSource = readFileSync(new URL(import.meta.resolve('axe-core/axe.min.js')), 'utf8');
const mostScriptBytes = 250_000;
const looks = [
  { colorScheme: 'light', width: 1280 },
  { colorScheme: 'dark', width: 375 },
];

/**
 * Checks what every page owes: nothing serious for axe in either theme, no sideways scroll on a phone, no error,
 * no request to another host, and a light first page. `moreAddresses` are views that the menu does not lead to.
 */
export async function checkEveryPage(browser, home, moreAddresses = []) {
  const { url: signInLink } = await onBus(home, (bus) => bus.call('gateway.signInLink', {}));
  const { page, problems } = await openPage(browser);
  const requests = [];
  page.on('request', (request) => requests.push(request));
  await page.goto(signInLink);
  await settled(page);
  const scriptBytes = await bytesOfScripts(page, requests);
  assert.ok(scriptBytes <= mostScriptBytes, `The first page loads ${scriptBytes} bytes of script`);

  await page.evaluate(axeSource);
  const links = page.getByRole('navigation', { name: 'Pages' }).getByRole('link');
  const menu = await links.evaluateAll((all) => all.map(({ hash }) => hash));
  assert.ok(menu.includes('#/system'), menu.join());
  const waiting = page.locator('.loading').or(page.getByText(/^\s*(Loading|Working it out)…\s*$/));
  const faults = [];
  for (const address of [...menu, ...moreAddresses].toSorted()) {
    await page.evaluate((hash) => (location.hash = hash), address);
    for (const { colorScheme, width } of looks) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      await settled(page);
      await waiting.filter({ visible: true }).first().waitFor({ state: 'detached' });
      const found = [...(await page.evaluate(findFaults)), ...problems.splice(0)];
      faults.push(...found.map((fault) => `${address}, ${colorScheme} at ${width} px: ${fault}`));
    }
  }
  assert.deepEqual(faults, []);
  assert.deepEqual(
    new Set(requests.map((request) => new URL(request.url()).origin)),
    new Set([new URL(signInLink).origin]),
  );
  await page.close();
}

/** As sent, with the script that waits for a dropped file, which comes once the page is up. */
async function bytesOfScripts(page, requests) {
  await page.waitForFunction(() => customElements.get('shenas-import'));
  const scripts = requests.filter((request) => request.resourceType() === 'script');
  const sizes = await Promise.all(scripts.map((request) => request.sizes()));
  assert.ok(sizes.length > 0 && sizes.every(({ responseBodySize }) => responseBodySize > 0));
  return sizes.reduce((sum, { responseBodySize }) => sum + responseBodySize, 0);
}

/** Runs in the page. */
async function findFaults() {
  // The shell only hides the pages that were left, and axe would walk them all. Sorted, the visits never return.
  const shell = document.querySelector('shenas-shell').shadowRoot;
  for (const left of shell.querySelectorAll('main[hidden]')) left.remove();
  const { violations } = await window.axe.run({ resultTypes: ['violations'], preload: false });
  const { scrollWidth, clientWidth } = document.documentElement;
  return [
    ...violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id} in ${nodes[0].html}`),
    ...(scrollWidth > clientWidth ? [`${scrollWidth} px wide`] : []),
  ];
}
