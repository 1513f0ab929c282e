import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createDeviceKey } from '../../lib/device-key.ts';
import { createAssembler, splitFrame } from '../../services/mesh/relay/letters.ts';
import { createSeal } from '../../services/mesh/seal.ts';

const [a, b, c] = [1, 2, 3].map((seed) => createDeviceKey(Buffer.alloc(32, seed)));

test('a sealed message opens only for its recipient, its purpose and its direction, and unchanged', () => {
  const sealed = createSeal(a, b.publicKey, 'relay').close(Buffer.from('marker'));
  const recipient = createSeal(b, a.publicKey, 'relay');
  assert.equal(String(recipient.open(sealed)), 'marker');
  assert.ok(!sealed.includes('marker'));
  assert.equal(createSeal(c, a.publicKey, 'relay').open(sealed), null);
  assert.equal(createSeal(b, a.publicKey, 'probe').open(sealed), null);
  assert.equal(createSeal(a, b.publicKey, 'relay').open(sealed), null);
  for (let at = 0; at < sealed.length; at++) {
    assert.equal(recipient.open(sealed.with(at, sealed[at] ^ 1)), null);
    assert.equal(recipient.open(sealed.subarray(0, at)), null);
  }
});

test('a frame is put together from its parts in any order, and never without one', () => {
  const nodes = { from: `${a.id}.00000000`, to: `${b.id}.00000000` };
  const shuffled = fc.uint8Array({ minLength: 20, maxLength: 80 }).chain((bytes) => {
    const parts = splitFrame(Buffer.from(bytes), nodes, 520);
    return fc.tuple(fc.constant(Buffer.from(bytes)), fc.shuffledSubarray(parts, { minLength: parts.length }));
  });
  const property = fc.property(shuffled, ([frame, [last, ...others]]) => {
    const assemble = createAssembler();
    for (const { header, bytes } of [...others, ...others]) assert.equal(assemble(header, bytes), null);
    assert.deepEqual(assemble(last.header, last.bytes), frame);
  });
  fc.assert(property, { seed: 3 });
});
