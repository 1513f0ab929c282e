import { ShenasError } from '../../../lib/errors.ts';

const words = 2 ** 32;

/** Repeatable numbers in [0, 1), for starting weights and the order of examples. Never for noise or masks. */
export function createRandom(seed: number): () => number {
  if (!Number.isSafeInteger(seed))
    throw new ShenasError('invalid', `The seed ${seed} is not a whole number.`);
  let state = scramble(scramble(Math.floor(seed / words)) ^ seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return scramble(state) / words;
  };
}

/** MurmurHash3's finaliser. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) >>> 0;
}

export function shuffle(items: Int32Array, random: () => number): void {
  for (let last = items.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    const item = items[last]!;
    items[last] = items[other]!;
    items[other] = item;
  }
}
