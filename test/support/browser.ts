import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const programNames = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** Without these Chromium calls its maker's servers by itself. */
const quietFlags = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const candidates = programNames.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.SHENAS_CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error('No Chromium was found. Install it, or set SHENAS_CHROMIUM to its program.');
  return found;
}

export function launchBrowser({ program = findChromium(), flags = [] } = {}) {
  return chromium.launch({ executablePath: program, args: [...quietFlags, ...flags] });
}

/** A page with storage of its own. `problems` collects console errors, CSP violations among them, and exceptions. */
export async function openPage(browser, options = {}) {
  // West of UTC, where a date read as an instant would show as the day before.
  const page = await browser.newPage({ locale: 'en-US', timezoneId: 'America/Los_Angeles', ...options });
  const problems = [];
  page.on('console', (message) => {
    if (message.type() === 'error') problems.push(message.text());
  });
  page.on('pageerror', (error) => problems.push(error.message));
  return { page, problems };
}

/** Drags files or folders from the disk onto the page's top corner, by the path that a real drag takes. */
export async function dropOnPage(page, paths) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x: 5, y: 5, data });
  }
  await session.detach();
}

/** Follows a link of the menu as on a phone, where the menu must be opened first. */
export async function openFromMenu(page, name) {
  await page.getByRole('button', { name: 'Menu' }).click();
  await page.getByRole('navigation').getByRole('link', { name }).click();
}
