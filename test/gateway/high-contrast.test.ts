import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

/** The colours of the light mode, then those of the dark one. */
function readModes(theme) {
  return readFileSync(new URL(`../../plugins/theme/${theme}/theme.css`, import.meta.url), 'utf8')
    .split('@media')
    .map((mode) =>
      Object.fromEntries([...mode.matchAll(/--color-([\w-]+): #(\w{6})/g)].map((one) => one.slice(1))),
    );
}

/** As WCAG 2 defines it. */
function contrast(...colours) {
  const [dark, light] = colours
    .map((hex) =>
      [...Buffer.from(hex, 'hex')]
        .map((byte) => byte / 255)
        .map((share) => (share <= 0.04045 ? share / 12.92 : ((share + 0.055) / 1.055) ** 2.4))
        .reduce((sum, linear, index) => sum + linear * [0.2126, 0.7152, 0.0722][index], 0.05),
    )
    .toSorted((a, b) => a - b);
  return light / dark;
}

test("the high-contrast theme has each of the default's colours, at 7:1 for text and 3:1 for shapes", () => {
  const modes = readModes('high-contrast');
  assert.deepEqual(modes.map(Object.keys), readModes('default').map(Object.keys));
  const onBackgrounds = (names, least) =>
    names.flatMap((name) => ['page', 'surface', 'sunken'].map((background) => [name, background, least]));
  for (const colours of modes) {
    for (const [name, background, least] of [
      ...onBackgrounds(['text', 'muted', 'accent', 'success', 'danger'], 7),
      ...onBackgrounds(['border', 'control-border', 'chart-1', 'chart-2', 'chart-3', 'chart-4'], 3),
      ['on-accent', 'accent', 7],
      ['on-notice', 'notice', 7],
    ]) {
      assert.ok(contrast(colours[name], colours[background]) >= least, `${name} on ${background}`);
    }
  }
});
