import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { conflicts, derive, enter, journal, openMesh, pass, put, settle } from './support.ts';

const resolve = (device, choice) =>
  device.store.change((projection) => projection.resolve({ keep: 1, ...choice }));
const texts = ({ versions }) => versions.map(({ row }) => row && row.text);

test('concurrent edits are listed alike everywhere, and resolving one ends it', async (t) => {
  const [a, b] = await openMesh(t, 2);
  await enter(a, 'removed', 'first');
  await pass(a, b);
  await enter(a, 'edited', 'draft');
  await enter(a, 'edited', 'from a');
  await enter(b, 'edited', 'from b');
  await enter(a, 'removed', null, 'delete');
  await enter(b, 'removed', 'still wanted');
  for (const [steps, device] of [a, b].entries()) {
    await enter(device, 'agreed', 'the same');
    await put(device, [
      { id: `own ${steps}`, day: 'mon', steps },
      { id: 'shared', day: 'mon', steps: 5 },
    ]);
    await derive(device);
  }
  await settle([a, b]);

  const listed = await conflicts(a);
  assert.deepEqual(await conflicts(b), listed);
  assert.deepEqual(listed.conflicts.map(texts), [
    ['still wanted', null],
    ['from b', 'from a'],
  ]);
  const [removed, edited] = listed.conflicts;
  assert.deepEqual(edited.key, { source: 'manual', id: 'edited' });
  assert.deepEqual(
    edited.versions.map(({ device }) => device),
    [b.key.id, a.key.id],
  );
  assert.deepEqual(await conflicts(a, 1), { total: 2, conflicts: [removed] });

  await assert.rejects(resolve(a, { id: "no'ne" }), { kind: 'not-found' });
  await assert.rejects(resolve(a, { id: removed.id, keep: 3 }), /from 1 to 2/);
  await assert.rejects(resolve(a, { keep: 2 }), /Give its id/);
  assert.deepEqual(await resolve(a, { id: removed.id, keep: 2 }), { resolved: 1 });
  assert.deepEqual(await resolve(a, {}), { resolved: 1 });
  await pass(a, b);
  assert.deepEqual(await conflicts(b), { total: 0, conflicts: [] });
  assert.deepEqual(await journal(b), [
    ['agreed', 'the same'],
    ['edited', 'from b'],
  ]);
});

test('conflicts are the writes that no other write to the key had seen', async (t) => {
  const devices = await openMesh(t, 3);
  const known = devices.map(() => new Set());
  const writes = [];
  const step = fc.record({ who: fc.nat(2), to: fc.nat(5), id: fc.constantFrom('x', 'y', 'z') });
  let disputes = 0;
  for (const [index, { who, to, id }] of fc
    .sample(step, { seed: 3, numRuns: 24, unbiased: true })
    .entries()) {
    await enter(devices[who], id, `text ${index}`);
    writes.push({ id, text: `text ${index}`, seen: new Set(known[who]) });
    known[who].add(writes.at(-1));
    if (to > 2 || to === who) continue;
    await pass(devices[who], devices[to]);
    known[to] = known[to].union(known[who]);

    const held = [...known[to]];
    const unseen = held.filter(
      (write) => !held.some((other) => other.id === write.id && other.seen.has(write)),
    );
    const expected = [...Map.groupBy(unseen, (write) => write.id).values()]
      .filter((group) => group.length > 1)
      .map((group) => group.map(({ text }) => text).sort());
    const listed = (await conflicts(devices[to])).conflicts.map((conflict) => texts(conflict).sort());
    assert.deepEqual(listed.sort(), expected.sort());
    disputes += expected.length;
  }
  assert.ok(disputes > 3);
});
