/** The record of the events that are known to be damaged. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { eventSet, type EventSet } from '../../lib/contracts/event-log.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { isDiskFull, ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';

/** Damage shows only when an event is read, so what was found must outlast the process. */
export interface DamageNote {
  recall(): EventSet;
  remember(events: EventSet): void;
}

const damageFile = z.object({ format: z.literal(1), events: eventSet });

/** A note that is lost costs nothing but another `log verify`. */
export function damageNoteOf(home: Home): DamageNote {
  const path = join(home.state, 'damaged-events.json');
  return {
    recall() {
      if (!existsSync(path)) return {};
      try {
        return damageFile.safeParse(JSON.parse(readFileSync(path, 'utf8'))).data?.events ?? {};
      } catch (error) {
        if (error instanceof SyntaxError) return {};
        throw error;
      }
    },
    remember(events) {
      try {
        writeFileDurably(path, JSON.stringify({ format: 1, events }));
      } catch (error) {
        if (!isDiskFull(error)) throw error;
      }
    },
  };
}

/** What `read` gives, or the damage that it met. */
export function orDamage<T>(read: () => T): T | ShenasError {
  try {
    return read();
  } catch (error) {
    if (error instanceof ShenasError && error.kind === 'corrupt') return error;
    throw error;
  }
}
