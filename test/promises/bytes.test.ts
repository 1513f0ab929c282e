/** Bytes that format 1 sent. They are never made again: every release must read these. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pageToLetters } from '../../lib/coordinator-protocol.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { decodeFrame } from '../../services/mesh/frame.ts';
import { createProbeCodec } from '../../services/mesh/network/probe.ts';
import { decodeTicket } from '../../services/mesh/pairing/ticket.ts';
import { letterHeader } from '../../services/mesh/relay/letters.ts';
import { createSeal } from '../../services/mesh/seal.ts';

const [sender, receiver] = [1, 2].map((byte) => createDeviceKey(Buffer.alloc(32, byte)));
const codecOf = (key, peer, instance) =>
  createProbeCodec({ key, instance, peers: () => new Map([[peer.id, peer.publicKey]]), now: () => 0 });
const node = '34750f98bd59fcfc946da45aaabe933b.0000000a';

test('a probe', () => {
  const sent =
    'cwEo+BQpcd4eFm+0sTtv/WzK748fO4UDQzYyfriM3yj4H7hi85dC/tJLUFwEqUsQzBPSXsjHb3z7gI9PofavAd3POGsri6OPITWD510=';
  const {
    kind,
    node: from,
    port,
  } = codecOf(receiver, sender, '0000000b').decode(Buffer.from(sent, 'base64'));
  assert.deepEqual([kind, from, port], ['beacon', node, 4242]);
});

test("a page of the relay's letters, with a sealed frame in it", () => {
  const sent =
    'AQAAAAAAAAAHNHUPmL1Z/PyUbaRaqr6TOwAAAAoAAADEiVRTI6GVun605k6wBvWcp+a3cWqzq28mg5Yo4cxL5cPpNVYjX0T4Uxx2fJrPAkO8ui9+zwt+1Pj0Am2e4RSxu8UyMKNx10RlyP0hMvF+i2A6c6sBuaIpukJYJbWYenjwkohlqx7MR8nZ7opw7VJqjkYmbUE4AxjgMJtRoM3bmJ88O+77rFGwpq4NP8f3+2LG/DVwnTRBsNqn70ZpbDaXWPGGa/b5FBKzGqPgOv8yw2Pf4IOcbcRRrP668yuKoZS4thCx1w==';
  const [{ id, from, sealed }] = pageToLetters(Buffer.from(sent, 'base64'), 0);
  const { header, rest } = decodeFrame(
    createSeal(receiver, sender.publicKey, 'relay').open(sealed),
    letterHeader,
  );
  assert.deepEqual([id, from, header.type, header.count, String(rest)], [7, node, 'part', 1, 'rows']);
});

test('a ticket', () => {
  const sent =
    'shenas1-eyJzZWNyZXQiOiIwMzAzMDMwMzAzMDMwMzAzMDMwMzAzMDMwMzAzMDMwMzAzMDMwMzAzMDMwMzAzMDMwMzAzMDMwMzAzMDMwMzAzIiwia2V5IjoiOGE4OGUzZGQ3NDA5ZjE5NWZkNTJkYjJkM2NiYTVkNzJjYTY3MDliZjFkOTQxMjFiZjM3NDg4MDFiNDBmNmY1YyIsImluc3RhbmNlIjoiMDAwMDAwMGEiLCJlbmRwb2ludHMiOnsibG9jYWwiOltdLCJwdWJsaWMiOltdfSwiY29vcmRpbmF0b3IiOm51bGx9FP9Rtw';
  const expected = {
    secret: '03'.repeat(32),
    key: sender.publicKey,
    instance: '0000000a',
    endpoints: { local: [], public: [] },
    coordinator: null,
  };
  assert.deepEqual(decodeTicket(sent), expected);
});
