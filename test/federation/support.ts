import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDeviceKey } from '../../lib/device-key.ts';
import { createParticipant } from '../../services/learner/rounds/participant.ts';

export function createTask(changes = {}) {
  return {
    format: 1,
    model: 'test',
    digest: 'digest',
    start: { version: 0, weights: [0, 0], histogram: [] },
    weightCap: 100,
    clip: null,
    noiseMultiplier: 0,
    minimumParticipants: 3,
    ...changes,
  };
}

/** Person `index` has `index + 1` examples, and trains all the way to the weights `[index, -1]`. */
export function updateOf(index, { weights }) {
  return { delta: Float32Array.of(index - weights[0], -1 - weights[1]), examples: index + 1, histogram: [] };
}

/** The first weight after a round of these people. */
export function averageOf(indexes) {
  const total = (of) => indexes.reduce((sum, index) => sum + of(index), 0);
  return total((index) => index * (index + 1)) / total((index) => index + 1);
}

/** A participant that keeps what it is told. `connect` stands in for HTTP; `restart` keeps only the folder. */
export function createPerson(t, index, { connect, ...changes }) {
  const storage = mkdtempSync(join(tmpdir(), 'shenas-rounds-'));
  const person = { sent: [], versions: [], outcomes: [] };
  person.options = {
    key: createDeviceKey(randomBytes(32)),
    confineTo: '127.0.0.1',
    personTag: `person ${index}`,
    storage,
    train: async (shared) => updateOf(index, shared),
    mayTakePart: () => true,
    onSending: async (record) => void person.sent.push(record),
    onVersion: (shared) => void person.versions.push(shared),
    onRound: (outcome) => void person.outcomes.push(outcome),
    ...changes,
  };
  person.restart = () => {
    person.participant?.close();
    person.participant = createParticipant(person.options, connect?.(person.options));
  };
  person.step = () => person.participant.step();
  person.restart();
  t.after(() => {
    person.participant.close();
    rmSync(storage, { recursive: true, force: true });
  });
  return person;
}
