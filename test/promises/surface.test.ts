import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { linesOf, pinnedFile, surfaces } from './surface.ts';

for (const name of Object.keys(surfaces)) {
  test(`${name}: nothing has gone, changed or come unnoticed`, async () => {
    const pinned = new Set(readFileSync(pinnedFile(name), 'utf8').trimEnd().split('\n'));
    const present = new Set(await linesOf(name));
    const [gone, added] = [[...pinned.difference(present)], [...present.difference(pinned)]];
    assert.deepEqual(gone, [], `Programs or other devices may rely on these:\n${gone.join('\n')}`);
    assert.deepEqual(added, [], `If these are meant to last, run "npm run pin":\n${added.join('\n')}`);
  });
}
