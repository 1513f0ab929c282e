import { z } from 'zod';
import { signedRecord, type SignedRecord } from '../../lib/contracts/event-log.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { LogStorage, NoteName } from './log-files.ts';
import { createRecordDecoder, type SignedEvent } from './record.ts';

export type OwnedEvent = SignedEvent & { owner: string };

const noteFile = z.object({ format: z.literal(1), records: z.array(signedRecord) });

export function eventToSignedRecord({ owner, line }: OwnedEvent): SignedRecord {
  return { owner, line: line.toString() };
}

export function signedRecordToEvent({ owner, line }: SignedRecord): OwnedEvent | null {
  const event = createRecordDecoder(owner)(Buffer.from(line));
  return 'fault' in event ? null : { ...event, owner };
}

export function readNote(storage: LogStorage, name: NoteName): OwnedEvent[] {
  const content = storage.readNote(name);
  if (content === null) return [];
  try {
    return noteFile.parse(JSON.parse(content)).records.map((record) => {
      const event = signedRecordToEvent(record);
      if (!event) throw new Error('a signature does not match');
      return event;
    });
  } catch (cause) {
    const message = `log/${name}.json is damaged. Move it out of the home: your other devices will fill it again.`;
    throw new ShenasError('corrupt', message, { cause });
  }
}

export function writeNote(storage: LogStorage, name: NoteName, events: OwnedEvent[]): void {
  storage.writeNote(name, JSON.stringify({ format: 1, records: events.map(eventToSignedRecord) }));
}
