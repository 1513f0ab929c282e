/** A caller may spend this many seconds of its rate at once. */
const burstSeconds = 5;

/** Gives 0 to go ahead, else the seconds to wait. */
export type RateLimit = (caller: string) => number;

/** Counted in the process, so that a flood is refused without a write to JetStream. */
export function createRateLimit(perSecond: number, now: () => number = () => performance.now()): RateLimit {
  const costMs = 1000 / perSecond;
  const burstMs = burstSeconds * 1000;
  const paidUntilByCaller = new Map<string, number>();
  let sweptAt = now();
  return (caller) => {
    const time = now();
    if (time - sweptAt > burstMs) {
      for (const [known, until] of paidUntilByCaller) if (until < time) paidUntilByCaller.delete(known);
      sweptAt = time;
    }
    const paidUntil = Math.max(paidUntilByCaller.get(caller) ?? time, time) + costMs;
    if (paidUntil > time + burstMs) return Math.ceil((paidUntil - time - burstMs) / 1000);
    paidUntilByCaller.set(caller, paidUntil);
    return 0;
  };
}

/** A socket that listens on both families shows an IPv4 caller as `::ffff:a.b.c.d`. */
export function plainAddress(address: string): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, '');
}

/** One IPv6 subscriber has a whole /64, which therefore counts as one address. */
export function addressToCaller(address: string): string {
  const plain = plainAddress(address);
  if (!plain.includes(':')) return plain;
  const [head = [], tail = []] = plain.split('::').map((part) => part.split(':').filter(Boolean));
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => '0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}
