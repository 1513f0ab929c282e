import assert from 'node:assert/strict';
import { test } from 'node:test';
import { federationLimits } from '../../lib/federation/limits.ts';
import {
  confirmSurvivors,
  createMember,
  maskInput,
  revealShares,
  shareKeys,
} from '../../lib/federation/member.ts';
import { partOf } from '../../lib/federation/primitives.ts';
import { boxBytes } from '../../lib/federation/protocol.ts';
import {
  addInto,
  dequantise,
  greatestValue,
  quantiseWithNoise,
  quantum,
  residuesToBytes,
} from '../../lib/federation/quantise.ts';
import { seededRandom } from '../../lib/federation/random.ts';
import { aggregateInProcess } from '../../lib/federation/secure-sum.ts';

const quantise = (vector) => quantiseWithNoise(vector, 0, seededRandom(0));

test('under seeded dropouts, the unmasked sum is the plain sum of the survivors within quantisation', async () => {
  for (let seed = 0; seed < 6; seed++) {
    const random = seededRandom(seed);
    const size = 4 + seed;
    const vectors = Array.from({ length: size }, () =>
      Float64Array.from({ length: 20 }, () => 2 * random() - 1),
    );
    const gone = new Map(
      Array.from({ length: Math.floor(size / 3) }, (_, count) => [
        Math.floor(random() * size),
        ['mask', 'share', 'confirm', 'unmask'][(seed + count) % 4],
      ]),
    );
    const { sum } = await aggregateInProcess(
      vectors.map(quantise),
      2,
      (member, phase) => gone.get(member) === phase,
    );
    const counted = vectors.filter((_, member) => !['share', 'mask'].includes(gone.get(member)));
    for (const [at, value] of dequantise(sum).entries()) {
      const plain = counted.reduce((total, vector) => total + vector[at], 0);
      assert.ok(Math.abs(value - plain) <= size * quantum, `seed ${seed}: ${value} is not ${plain}`);
    }
  }
});

test('one masked update looks uniform, and the same update unmasked does not', async () => {
  const random = seededRandom(1);
  const input = quantise(Float64Array.from({ length: 4096 }, () => 2 * random() - 1));
  const chiSquares = (bytes) =>
    Array.from({ length: 6 }, (_, place) => {
      const counts = Array(256).fill(0);
      for (let at = place; at < bytes.length; at += 6) counts[bytes[at]]++;
      return counts.reduce((sum, count) => sum + (count - 16) ** 2 / 16, 0);
    });
  // Seven deviations above the mean of 255, since the masks are not seeded.
  const isUniform = (bytes) => chiSquares(bytes).every((value) => value < 420);
  const { masked } = await aggregateInProcess([input, input, input], 3);
  assert.ok(masked.every(isUniform));
  assert.ok(!isUniform(residuesToBytes(input)));
});

test('the most participants with the greatest values do not overflow, and greater values are refused', () => {
  const edge = greatestValue - quantum;
  const total = new Float64Array(2);
  for (let count = 0; count < federationLimits.participants; count++)
    addInto(total, quantise(Float64Array.of(edge, -edge)));
  assert.deepEqual(
    [...dequantise(total)],
    [edge * federationLimits.participants, -edge * federationLimits.participants],
  );
  assert.throws(() => quantise(Float64Array.of(greatestValue)), { kind: 'limit' });
});

test('a member refuses what a lying aggregator would need', async () => {
  const terms = { taskId: 'task', round: 1, modelId: 'model', minimumParticipants: 3 };
  const states = Array.from({ length: 6 }, (_, person) => createMember(terms, `person ${person}`));
  const roster = states.map(({ advert }) => advert);
  const [own] = states;
  const all = [...states.keys()];
  const input = new Float64Array(3);

  await assert.rejects(shareKeys(own, { roster: roster.slice(0, 2) }), /minimum is 3/);
  await assert.rejects(shareKeys(own, { roster: roster.slice(1) }), /lacks this device/);
  await assert.rejects(
    shareKeys(own, { roster: [...roster, createMember(terms, 'person 1').advert] }),
    /twice/,
  );
  await assert.rejects(shareKeys(own, { roster: [...roster, 'AAAA'] }), /wrong shape/);
  const misled = { ...states[1], terms: { ...terms, modelId: 'another model' } };
  const shared = await Promise.all(states.map((state) => shareKeys(state, { roster })));
  await assert.rejects(shareKeys(own, { roster: roster.slice(0, 4) }), /roster changed/);

  const inputOf = (member, sharers, messages = shared) => ({
    sharers,
    boxes: sharers.map((from) =>
      partOf(Buffer.from(messages[from], 'base64'), member, boxBytes).toString('base64'),
    ),
  });
  assert.throws(() => maskInput(own, inputOf(0, [0, 1, 2]), input), /3 shared their keys, and 4 must/);
  assert.throws(() => maskInput(own, inputOf(0, [0, 1, 1, 1]), input), /a repeat/);
  const withMisled = shared.with(1, await shareKeys(misled, { roster }));
  assert.throws(() => maskInput(own, inputOf(0, all, withMisled), input), /another roster or model/);
  for (const member of all) maskInput(states[member], inputOf(member, all), input);
  assert.throws(() => maskInput(own, inputOf(0, all), input), /already/);

  assert.throws(() => confirmSurvivors(own, { survivors: [0, 1, 2] }), /3 sent an input, and 4 must/);
  assert.throws(() => confirmSurvivors(own, { survivors: [0, 1, 2, 9] }), /a stranger/);
  // Half are told that everybody survived, and half that member 0 dropped out.
  const signatures = all.map((member) =>
    confirmSurvivors(states[member], { survivors: member < 3 ? all : all.slice(1) }),
  );
  const reveal = (state, survivors, signers) => () =>
    revealShares(state, { survivors, signers, signatures: signers.map((signer) => signatures[signer]) });
  assert.throws(reveal(own, all, [0, 1, 2]), /3 confirmed the survivors, and 4 must/);
  assert.throws(reveal(own, all, [0, 1, 2, 3]), /different survivors/);
  assert.throws(reveal(states[3], all.slice(1), [2, 3, 4, 5]), /different survivors/);
  assert.throws(() => confirmSurvivors(states[1], { survivors: all.slice(1) }), /survivors changed/);
});
