/**
 * The privacy that rounds have cost one person.
 *
 * Neighbours: two histories are neighbours if one person's vector is replaced by zeros in every round, while
 * their share of the noise stays. That someone took part is not hidden. A vector's length is at most 1, so a
 * round is a Gaussian mechanism whose standard deviation is the noise multiplier.
 *
 * Gaussian mechanisms compose exactly, also when each depends on those before: together they are one, with
 * mu = sqrt(sum of 1 / multiplier^2), and delta(epsilon) = Q(epsilon/mu - mu/2) - e^epsilon Q(epsilon/mu + mu/2),
 * where Q is the normal upper tail. Nothing is claimed for sampling: the aggregator knows who took part.
 */
import { ShenasError } from '../errors.ts';

export const defaultDelta = 1e-5;

/** Epsilon of rounds with these noise multipliers: 0 for no round, Infinity if one had no noise. Never too low. */
export function epsilonOf(multipliers: readonly number[], delta: number = defaultDelta): number {
  assertDelta(delta);
  if (multipliers.some((multiplier) => !(multiplier >= 0))) {
    throw new ShenasError('invalid', 'A noise multiplier is negative or not a number. Give 0 or more.');
  }
  const mu = Math.sqrt(multipliers.reduce((sum, multiplier) => sum + 1 / multiplier ** 2, 0));
  if (mu === 0 || mu === Infinity) return mu;
  return deltaOf(0, mu) <= delta ? 0 : leastThat((epsilon) => deltaOf(epsilon, mu) <= delta);
}

/** The least noise multiplier with which `rounds` rounds stay within `epsilon`. */
export function multiplierFor(epsilon: number, rounds: number, delta: number = defaultDelta): number {
  assertDelta(delta);
  if (!(epsilon > 0) || !Number.isInteger(rounds) || rounds < 1) {
    const cure = 'Give an epsilon above 0 and a whole number of rounds';
    throw new ShenasError('invalid', `No noise fits epsilon ${epsilon} over ${rounds} rounds. ${cure}.`);
  }
  if (epsilon === Infinity) return 0;
  const least = leastThat((multiplier) => deltaOf(epsilon, Math.sqrt(rounds) / multiplier) <= delta);
  // Rounded up, so that the last round still fits, and so that every device arrives at the same task.
  return Math.ceil(least * (1 + 1e-9) * 1e4) / 1e4;
}

function assertDelta(delta: number): void {
  if (delta > 0 && delta < 1) return;
  throw new ShenasError('invalid', `Delta is ${delta}. Give a number between 0 and 1.`);
}

function deltaOf(epsilon: number, mu: number): number {
  const near = epsilon / mu - mu / 2;
  const tail = near >= 0 ? density(near) * millsRatio(near) : 1 - density(near) * millsRatio(-near);
  // e^epsilon times the density at near + mu is the density at near, so nothing overflows.
  return tail - density(near) * millsRatio(near + mu);
}

function density(x: number): number {
  return Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
}

/** The upper tail over the density, for x >= 0: a series near 0, and Laplace's continued fraction beyond. */
function millsRatio(x: number): number {
  if (x < 2) {
    let sum = 0;
    for (let term = x, odd = 3; term > 1e-18; term *= (x * x) / odd, odd += 2) sum += term;
    return 0.5 / density(x) - sum;
  }
  let rest = 0;
  for (let depth = 150; depth > 0; depth--) rest = depth / (x + rest);
  return 1 / (x + rest);
}

/** Bisection, for a condition that holds from some positive number upwards. */
function leastThat(holds: (value: number) => boolean): number {
  let [low, high] = [0, 1];
  while (!holds(high)) [low, high] = [high, high * 2];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}
