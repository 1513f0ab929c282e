/**
 * Vectors as whole numbers modulo 2^48, in steps of 2^-30, held in Float64Arrays and sent as 6 bytes each,
 * least significant first. A participant's values stay below 512, so 255 of them add up to less than 2^47.
 */
import { ShenasError } from '../errors.ts';
import { standardNormal, type Random } from './random.ts';

const modulus = 2 ** 48;
export const bytesPerValue = 6;
export const quantum = 2 ** -30;
export const greatestValue = 512;

/**
 * The vector is rounded towards zero, so it grows no longer. The noise is rounded apart from it and added as a
 * whole number, so the low bits of a floating-point sum cannot give the vector away.
 */
export function quantiseWithNoise(vector: Float64Array, deviation: number, random: Random): Float64Array {
  return vector.map((value) => {
    const noise = deviation === 0 ? 0 : Math.round((deviation * standardNormal(random)) / quantum);
    const steps = Math.trunc(value / quantum) + noise;
    if (Math.abs(steps) < greatestValue / quantum) return steps < 0 ? steps + modulus : steps + 0;
    const cure = 'Give the model a clip, or a lower learning rate';
    throw new ShenasError(
      'limit',
      `An update has a value beyond ${greatestValue}, too large to add. ${cure}.`,
    );
  });
}

export function dequantise(residues: Float64Array): Float64Array {
  return residues.map((residue) => (residue >= modulus / 2 ? residue - modulus : residue) * quantum);
}

export function addInto(total: Float64Array, residues: Float64Array, sign: 1 | -1 = 1): void {
  for (let at = 0; at < total.length; at++) {
    const sum = total[at]! + sign * residues[at]!;
    total[at] = sum < 0 ? sum + modulus : sum >= modulus ? sum - modulus : sum;
  }
}

export function residuesToBytes(residues: Float64Array): Buffer {
  const bytes = Buffer.alloc(residues.length * bytesPerValue);
  residues.forEach((residue, at) => bytes.writeUIntLE(residue, at * bytesPerValue, bytesPerValue));
  return bytes;
}

export function bytesToResidues(bytes: Buffer): Float64Array {
  const residues = new Float64Array(bytes.length / bytesPerValue);
  return residues.map((_, at) => bytes.readUIntLE(at * bytesPerValue, bytesPerValue));
}
