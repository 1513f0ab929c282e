import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isImperial } from '../../lib/sdk/browser/preferences.ts';

test('a browser whose language is no language tag gets metric units', (t) => {
  t.mock.getter(navigator, 'language', () => 'C');
  assert.equal(isImperial('distance'), false);
});
