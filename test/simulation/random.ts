import { createHash } from 'node:crypto';

/** The simulation's only source of chance: SHA-256 of the seed and a counter. */
export class Random {
  readonly #seed: number;
  #drawn = 0;
  #block: Buffer = Buffer.alloc(0);

  constructor(seed: number) {
    this.#seed = seed;
  }

  below(bound: number): number {
    const place = this.#drawn++ % 8;
    if (place === 0) this.#block = createHash('sha256').update(`${this.#seed}/${this.#drawn}`).digest();
    return this.#block.readUInt32BE(place * 4) % bound;
  }

  percent(chance: number): boolean {
    return this.below(100) < chance;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)] as T;
  }

  shuffle<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.flatMap(() => rest.splice(this.below(rest.length), 1));
  }

  id(): string {
    return Array.from({ length: 8 }, () => this.below(0x10000).toString(16).padStart(4, '0')).join('');
  }
}
