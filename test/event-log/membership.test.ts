import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deliver, pair, stage } from '../support/mesh.ts';
import { openLog, openLogs } from './support.ts';

const revokedAt = ({ log }) => log.members().flatMap(({ id, revoked }) => (revoked ? id : []));
const orders = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

/** For each order of the senders, a copy of the observer that has heard from them in that order and restarted. */
function* hearInEveryOrder(t, observer, index, senders) {
  for (const order of orders(senders)) {
    const copy = openLog(t, index, { logs: observer.home.eventLog });
    for (const sender of order) deliver(sender, copy);
    yield copy;
    yield copy.restart();
  }
}

test("a revoked device's later events are refused from a member, which then drops them too", (t) => {
  const [owner, member, lost] = openLogs(t, 3);
  lost.write('early');
  deliver(lost, owner);
  owner.log.revoke(lost.id);
  const { log, seq } = lost.write('late');
  deliver(lost, member);
  assert.deepEqual(member.words(), ['early', 'late']);

  const receipt = owner.log.accept(stage(member.log.export({ log, after: seq - 1, limit: 1 }), owner));
  assert.deepEqual([receipt.stored, receipt.refusal], [0, 'its writer was revoked']);
  const { generation } = member.log.status();
  deliver(owner, member);
  assert.notEqual(member.log.status().generation, generation);
  assert.deepEqual([owner.words(), member.restart().words()], [['early'], ['early']]);
  assert.deepEqual(member.log.holdings(), owner.log.holdings());
});

test('a revoked device gains nothing by a new log, and cannot be admitted again', (t) => {
  const [owner, lost] = openLogs(t, 2);
  owner.log.revoke(lost.id);
  const copy = openLog(t, 1, { logs: lost.home.eventLog });
  copy.write('from a new log');
  assert.equal(deliver(copy, owner)[0].refusal, 'its writer was revoked');
  assert.deepEqual(owner.words(), []);
  assert.throws(() => pair(owner, copy), /revoked, which is for good/);
});

for (const size of [2, 3]) {
  test(`${size} devices that revoke each other in a ring are all out, in any order of arrival`, (t) => {
    const [observer, ...ring] = openLogs(t, size + 1);
    for (const [at, device] of ring.entries()) device.log.revoke(ring.at(at - 1).id);
    for (const device of ring) device.write('late');
    for (const heard of hearInEveryOrder(t, observer, 0, ring)) {
      assert.deepEqual(revokedAt(heard).sort(), ring.map(({ id }) => id).sort());
      assert.deepEqual(heard.words(), []);
    }
  });
}

test("a revoked device's late admissions, revocations and names are void, in any order of arrival", (t) => {
  const [observer, owner, victim, lost] = openLogs(t, 4);
  owner.log.revoke(lost.id);
  const newcomer = openLog(t, 4);
  pair(lost, newcomer);
  deliver(lost, newcomer);
  newcomer.write('newcomer');
  newcomer.log.revoke(observer.id);
  deliver(newcomer, lost);
  lost.log.revoke(victim.id);
  lost.log.rename(owner.id, 'renamed');
  victim.write('victim');

  const expected = observer.log.members().map((member) => ({ ...member, revoked: member.id === lost.id }));
  for (const heard of hearInEveryOrder(t, observer, 0, [owner, lost, victim])) {
    // What was refused while the victim seemed to be out comes with the next exchange.
    deliver(victim, heard);
    assert.deepEqual([heard.log.members(), heard.words()], [expected, ['victim']]);
  }
});

test('those whom a device admitted in time stay when it is revoked', (t) => {
  const [first, owner, other] = openLogs(t, 3);
  owner.log.revoke(first.id);
  other.write('other');
  deliver(owner, other);
  deliver(other, owner);
  assert.deepEqual([revokedAt(owner), revokedAt(other), owner.words()], [[first.id], [first.id], ['other']]);
});
