import { randomUUID } from 'node:crypto';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';

/** Two in-process devices admit each other. */
export function pair(a, b) {
  for (const [one, other] of [
    [a, b],
    [b, a],
  ])
    one.log.admit(other.log.members()[0]);
}

/** A parcel as it arrives: with copies of its payloads in the receiver's staging folder. */
export function stage(parcel, to) {
  const events = parcel.events.map(({ line, payloadFile }) => {
    if (!payloadFile) return { line, payloadFile };
    const copy = join(to.home.staging, randomUUID());
    copyFileSync(payloadFile, copy);
    return { line, payloadFile: copy };
  });
  return { ...parcel, events };
}

/** Gives one log all that another holds, with no network. The receiver's store has yet to catch up. */
export function deliver(from, to) {
  to.log.acceptStatements(from.log.statements());
  const receipts = [];
  const send = (request) => receipts[receipts.push(to.log.accept(stage(from.log.export(request), to))) - 1];
  for (const [log, [length]] of Object.entries(from.log.holdings().heads)) {
    for (;;) {
      const { heads, partial } = to.log.holdings();
      const after = partial[log] ?? heads[log]?.[0] ?? 0;
      if (after >= length || send({ log, after, limit: 200 }).stored === 0) break;
    }
    for (const seq of to.log.holdings().wanted[log] ?? []) send({ log, after: seq - 1, limit: 1 });
  }
  return receipts;
}
