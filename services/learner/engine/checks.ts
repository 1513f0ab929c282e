/** One NaN would spread to every weight, and from there to everybody's average. It stops here. */
import { z } from 'zod';
import { ShenasError } from '../../../lib/errors.ts';
import type { Layout } from './layout.ts';
import type { Examples } from './types.ts';

const finiteCure = 'It must be a finite number below 3e38: fill in or leave out what is missing.';

export function parse<T>(schema: z.ZodType<T>, value: unknown, subject: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new ShenasError('invalid', `Correct the model's ${subject}:\n${z.prettifyError(result.error)}`);
}

export function checkWeights({ parameterCount }: Layout, weights: Float32Array): void {
  if (weights.length !== parameterCount) {
    throw new ShenasError(
      'invalid',
      `The model has ${parameterCount} weights, but ${weights.length} were given. Use weights made for these layers.`,
    );
  }
  const index = firstNonFinite(weights);
  if (index < 0) return;
  throw new ShenasError('invalid', `Weight ${index + 1} is ${weights[index]}. Use weights that are finite.`);
}

/** Returns the number of rows. */
export function checkFeatures({ inputs }: Layout, x: Float32Array): number {
  if (x.length % inputs !== 0) {
    throw new ShenasError('invalid', `${x.length} numbers do not make whole rows of ${inputs} features.`);
  }
  checkFinite(x, inputs, 'Feature');
  return x.length / inputs;
}

export function checkExamples({ inputs, outputs, loss }: Layout, { count, x, y }: Examples): void {
  if (!Number.isInteger(count) || x.length !== count * inputs || y.length !== count * outputs) {
    throw new ShenasError(
      'invalid',
      `${count} examples need ${inputs} features and ${outputs} targets each, ` +
        `but there are ${x.length} and ${y.length} in all.`,
    );
  }
  checkFinite(x, inputs, 'Feature');
  checkFinite(y, outputs, 'Target');
  if (loss.name === 'cross_entropy') checkClasses(y, outputs);
}

export function checkResult(values: Float32Array, problem: string): void {
  if (firstNonFinite(values) >= 0) throw new ShenasError('invalid', problem);
}

function checkFinite(rows: Float32Array, width: number, column: string): void {
  const index = firstNonFinite(rows);
  if (index < 0) return;
  const place = `${column} ${(index % width) + 1} of example ${Math.floor(index / width) + 1}`;
  throw new ShenasError('invalid', `${place} is ${rows[index]}. ${finiteCure}`);
}

function checkClasses(y: Float32Array, classes: number): void {
  for (let start = 0; start < y.length; start += classes) {
    let sum = 0;
    for (let index = start; index < start + classes; index++) sum += y[index]! < 0 ? Infinity : y[index]!;
    if (Math.abs(sum - 1) < 1e-4) continue;
    throw new ShenasError(
      'invalid',
      `The targets of example ${start / classes + 1} do not suit cross_entropy. Give 1 for its class and 0 for the others.`,
    );
  }
}

function firstNonFinite(values: Float32Array): number {
  for (let index = 0; index < values.length; index++) if (!Number.isFinite(values[index])) return index;
  return -1;
}
