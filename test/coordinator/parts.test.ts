import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { test } from 'node:test';
import fc from 'fast-check';
import stun from 'stun';
import { createCapacity } from '../../services/coordinator/gateway/capacity.ts';
import { addressToCaller, createRateLimit } from '../../services/coordinator/rate-limit.ts';
import { answerBinding } from '../../services/coordinator/stun/binding.ts';

function bindingRequest(attributes = Buffer.alloc(0)) {
  const header = stun.createMessage(stun.constants.STUN_BINDING_REQUEST).toBuffer();
  header.writeUInt16BE(attributes.length, 2);
  return Buffer.concat([header, attributes]);
}

test('a rate allows a burst, then as much as time has earned', () => {
  let now = 0;
  const secondsToWait = createRateLimit(2, () => now);
  const admitted = () =>
    Array.from({ length: 30 }, () => secondsToWait('a')).filter((wait) => wait === 0).length;
  assert.equal(admitted(), 10);
  now = 1_000;
  assert.equal(admitted(), 2);
  now = 100_000;
  assert.equal(admitted(), 10);
});

test('work past the limit is refused until a place is given back, which counts once', () => {
  const { startWork } = createCapacity({ busyRequests: 2, connections: 1 });
  const [rest] = [startWork(), startWork()];
  assert.throws(startWork, { code: 'unavailable', retrySeconds: 5 });
  rest();
  rest();
  startWork();
  assert.throws(startWork, /2 requests at once/);
});

test('near their limit connections are not kept, and past it they are refused', () => {
  const { countConnection, admitConnection } = createCapacity({ busyRequests: 1, connections: 4 });
  const sockets = Array.from({ length: 5 }, () => new EventEmitter());
  const headersOfNext = () => {
    const headers = {};
    admitConnection({ setHeader: (name, value) => (headers[name] = value) });
    return headers;
  };
  sockets.forEach(countConnection);
  assert.throws(headersOfNext, /4 connections/);
  sockets[0].emit('close');
  assert.deepEqual(headersOfNext(), { connection: 'close' });
  sockets[1].emit('close');
  assert.deepEqual(headersOfNext(), {});
});

test('an IPv6 /64 is one caller, and a mapped IPv4 address is itself', () => {
  assert.equal(addressToCaller('2001:db8::1'), addressToCaller('2001:db8:0:0:a:b:c:d'));
  assert.notEqual(addressToCaller('2001:db8::1'), addressToCaller('2001:db8:0:1::1'));
  assert.equal(addressToCaller('::ffff:192.0.2.1'), '192.0.2.1');
});

test('STUN ignores an optional attribute, and names a required one that it does not know', () => {
  const ask = (hex) => answerBinding(bindingRequest(Buffer.from(hex, 'hex')), '2001:db8::1', 9);
  assert.deepEqual(stun.decode(ask('8fff000400000000')).getXorAddress(), {
    address: '2001:db8::1',
    port: 9,
    family: 'IPv6',
  });
  // By its bytes, since the codec reads error 420 back as 480.
  assert.match(ask('0003000400000006').toString('hex'), /^0111.{36}0009.{4}00000414.*000a00020003/);
});

test('STUN does not answer an answer or a wrong fingerprint, and no attribute makes it throw', () => {
  const answerTo = (datagram) => answerBinding(datagram, '192.0.2.1', 9);
  assert.equal(answerTo(answerTo(bindingRequest())), null);
  assert.equal(answerTo(bindingRequest(Buffer.from('8028000400000000', 'hex'))), null);
  const request = stun.createMessage(stun.constants.STUN_BINDING_REQUEST);
  request.addFingerprint();
  assert.ok(stun.validateFingerprint(stun.decode(answerTo(request.toBuffer()))));
  fc.assert(
    fc.property(
      fc.uint8Array({ maxLength: 64 }),
      (bytes) => (answerTo(bindingRequest(bytes))?.length ?? 0) < 128,
    ),
    { seed: 5389, numRuns: 500 },
  );
});
