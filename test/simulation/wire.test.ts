import assert from 'node:assert/strict';
import { test } from 'node:test';
import { z } from 'zod';
import { sha256 } from '../../lib/device-key.ts';
import { decodeMessage, encodeMessage, messageHeader } from '../../services/mesh/exchange/messages.ts';

const decide =
  'Devices of different releases must understand each other: keep this, or give frames a new format.';

test('the schema of the messages is that of format 1', () => {
  const fingerprint = sha256(Buffer.from(JSON.stringify(z.toJSONSchema(messageHeader))));
  assert.equal(fingerprint, 'f26a9725c810cdfd453530b1612ae35ebe08843140f9a7f54cd5474cd912459f', decide);
});

test('a frame of format 1 is these bytes', () => {
  const [owner, log] = ['a'.repeat(64), 'b'.repeat(32)];
  const events = [
    { line: 'one', payload: Buffer.from('PAR1') },
    { line: 'two', payload: null },
    { line: 'three', payload: Buffer.of(0, 255) },
  ];
  const frame = Buffer.from(
    `\x01\x00\x00\x00\xe0{"type":"events","owner":"${owner}","log":"${log}","events":` +
      '[{"line":"one","bytes":4},{"line":"two","bytes":null},{"line":"three","bytes":2}]}PAR1\x00\xff',
    'latin1',
  );
  assert.deepEqual(encodeMessage({ type: 'events', owner, log, events }), frame, decide);
  assert.deepEqual(decodeMessage(frame), { type: 'events', owner, log, events }, decide);
  assert.equal(decodeMessage(Buffer.from(frame).fill(2, 0, 1)), null);
});
