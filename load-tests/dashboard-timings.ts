/** Times what a person waits for, by the page's own clock, up to the frame after its figures are in. */
import { setTimeout as sleep } from 'node:timers/promises';
import { openPage } from '../test/support/browser.ts';
import { eventually } from '../test/support/stack.ts';

const rangedPages = ['health', 'workouts', 'money', 'journal', 'habits'];
const ranges = ['30 days', '1 year', 'All', '90 days', 'Earlier', 'Later'];
const runs = 5;

/** Milliseconds, by what was timed. */
export async function timeDashboard(browser, { url, token }) {
  const session = await browser.newBrowserCDPSession();
  const headers = { authorization: `Bearer ${token}` };
  const samplesByName = new Map();

  async function readCpuMs() {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    const services = await (await fetch(`${url}/api/system/services`, { headers })).json();
    const total = (seconds) => 1000 * seconds.reduce((sum, one) => sum + (one ?? 0), 0);
    return [
      total(processInfo.map(({ cpuTime }) => cpuTime)),
      total(services.map(({ cpuSeconds }) => cpuSeconds)),
    ];
  }

  /** A new window takes Chromium a second of CPU before any page is in it. */
  async function openWindow() {
    const page = await openSignedIn(browser, token);
    await eventually(async () => {
      const [before] = await readCpuMs();
      await sleep(300);
      return (await readCpuMs())[0] - before < 15;
    }, 'an idle browser');
    return page;
  }

  async function sample(name, time) {
    const before = await readCpuMs();
    const ms = await time();
    const cpuMs = (await readCpuMs()).map((after, index) => after - before[index]);
    samplesByName.set(name, [...(samplesByName.get(name) ?? []), [ms, ...cpuMs]]);
  }

  for (let run = 0; run < runs; run++) {
    const page = await openWindow();
    await sample('Today', () => timeOpening(page, url));
    // Forecasts come after the figures, and would run on into the next sample.
    await page.getByText('Sleep forecast').waitFor();
    await page.close();
  }
  for (const name of rangedPages) {
    const page = await openWindow();
    await timeOpening(page, `${url}/#/${name}`);
    for (let run = 0; run < runs; run++)
      for (const range of ranges) await sample(`${name}, ${range}`, () => timeRange(page, range));
    await page.close();
  }
  return Object.fromEntries([...samplesByName].map(([name, samples]) => [name, summarise(name, samples)]));
}

function summarise(name, samples) {
  const sorted = (column) => samples.map((sample) => Math.round(sample[column])).toSorted((a, b) => a - b);
  const [times, browser, services] = [0, 1, 2].map(sorted);
  const middle = Math.floor(samples.length / 2);
  return {
    goal: name === 'Today' ? 1000 : 200,
    median: times[middle],
    best: times[0],
    worst: times.at(-1),
    'browser CPU': browser[middle],
    'services CPU': services[middle],
  };
}

/** A page that has nothing cached, and knows the token as a browser does that has signed in before. */
async function openSignedIn(browser, token) {
  const { page } = await openPage(browser, { viewport: { width: 1280, height: 850 } });
  await page.addInitScript((text) => localStorage.setItem('shenas.token', text), token);
  await page.addInitScript(defineWhenDrawn);
  return page;
}

/** From the start of the navigation. */
async function timeOpening(page, url) {
  await page.goto(url, { waitUntil: 'commit' });
  return page.evaluate(() => window.firstDrawn);
}

/** From the click. */
function timeRange(page, label) {
  return page.evaluate(async (text) => {
    const { shadowRoot } = window.shownComponent();
    const button = [...shadowRoot.querySelectorAll('button')].find(
      (one) => (one.ariaLabel ?? one.innerText) === text,
    );
    const spanShown = () => shadowRoot.querySelector('.stepper span').textContent;
    const before = spanShown();
    const startedAt = performance.now();
    button.click();
    const ms = (await window.whenDrawn()) - startedAt;
    if (spanShown() === before) throw new Error(`The range did not change to ${text}`);
    return ms;
  }, label);
}

/** Runs in the page. */
function defineWhenDrawn() {
  window.shownComponent = () =>
    document.querySelector('shenas-shell')?.shadowRoot?.querySelector('main:not([hidden]) > [aria-busy]');
  window.whenDrawn = async () => {
    do await new Promise(requestAnimationFrame);
    while (window.shownComponent()?.ariaBusy !== 'false');
    // A task that is queued in a frame's callback runs once that frame is painted.
    await new Promise((resolve) => setTimeout(resolve));
    const drawnAt = performance.now();
    const { shadowRoot } = window.shownComponent();
    if (shadowRoot.querySelector('[role="alert"], .empty')) throw new Error(shadowRoot.textContent);
    return drawnAt;
  };
  window.firstDrawn = window.whenDrawn();
}
