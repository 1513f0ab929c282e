/**
 * The benchmark's job, as files that both sides read. It has the shape of MNIST shared among 100 clients: 600
 * examples each, 784 features, 10 classes. An example is its class's pattern under noise, enough of it that no
 * model gets them all right. A file of examples is 32-bit floats: all features, then all one-hot targets.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createRandom } from '../../services/learner/engine/random.ts';

const inputs = 784;
const classes = 10;
const signal = 0.12;

export const standardJob = {
  clients: 100,
  rounds: 20,
  examples: 600,
  architecture: {
    inputs,
    layers: [
      { units: 200, activation: 'relu' },
      { units: 200, activation: 'relu' },
      { units: classes, activation: 'none' },
    ],
    loss: { name: 'cross_entropy' },
  },
  training: { epochs: 1, batchSize: 32, learningRate: 0.1, weightDecay: 0 },
};

/** Returns examples that no client has. */
export function writeJob(folder, job, startWeights) {
  const random = createRandom(1);
  const centred = () => 2 * random() - 1;
  const patterns = Array.from({ length: classes }, () => Float32Array.from({ length: inputs }, centred));
  const generate = (count) => {
    const numbers = new Float32Array(count * (inputs + classes));
    const { x, y } = numbersToExamples(numbers);
    for (let row = 0; row < count; row++) {
      const label = Math.floor(random() * classes);
      y[row * classes + label] = 1;
      for (let at = 0; at < inputs; at++) x[row * inputs + at] = signal * patterns[label][at] + centred();
    }
    return numbers;
  };
  writeFileSync(join(folder, 'job.json'), JSON.stringify(job));
  writeFileSync(join(folder, 'start.f32'), startWeights);
  for (let client = 0; client < job.clients; client++) {
    writeFileSync(join(folder, `client-${client}.f32`), generate(job.examples));
  }
  return numbersToExamples(generate(10_000));
}

export function readFloats(folder, name) {
  const { buffer, byteOffset, length } = readFileSync(join(folder, `${name}.f32`));
  return new Float32Array(buffer, byteOffset, length / Float32Array.BYTES_PER_ELEMENT);
}

export function numbersToExamples(numbers) {
  const count = numbers.length / (inputs + classes);
  return { count, x: numbers.subarray(0, count * inputs), y: numbers.subarray(count * inputs) };
}
