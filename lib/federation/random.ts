import { createCipheriv, createHash, randomBytes } from 'node:crypto';

/** Uniform in [0, 1). */
export type Random = () => number;

const poolBytes = 4096;

export const secureRandom: Random = bytesToRandom(() => randomBytes(poolBytes));

/** For simulations and tests. Noise from a seed that others know protects nobody. */
export function seededRandom(seed: number | string): Random {
  const key = createHash('sha256').update(String(seed)).digest();
  const stream = createCipheriv('aes-256-ctr', key, Buffer.alloc(16));
  return bytesToRandom(() => stream.update(Buffer.alloc(poolBytes)));
}

/** Box and Muller's transform. With 53 random bits, no value lies beyond 8.6. */
export function standardNormal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

function bytesToRandom(refill: () => Buffer): Random {
  let pool: Buffer = Buffer.alloc(0);
  let offset = 0;
  return () => {
    if (offset === pool.length) [pool, offset] = [refill(), 0];
    const high = pool.readUInt32LE(offset) >>> 11;
    const low = pool.readUInt32LE(offset + 4);
    offset += 8;
    return (high * 2 ** 32 + low) / 2 ** 53;
  };
}
