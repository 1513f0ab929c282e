import type { Doubts } from './doubts.ts';
import { decodeValue, type Tag } from './tag.ts';
import { parseMoment } from './values.ts';

/** What records and workouts share: their kind, their time and who measured them. */
export type Origin = {
  type: string;
  start_at: string;
  end_at: string;
  start_offset_min: number;
  end_offset_min: number;
  created_at: string | null;
  source_name: string | null;
  source_version: string | null;
  device: string | null;
};

export function readOrigin(tag: Tag, typeAttribute: string, doubts: Doubts): Origin | null {
  const type = tag.get(typeAttribute);
  if (type === null) {
    doubts.leaveOut(`a <${tag.name}> with no ${typeAttribute}`, null);
    return null;
  }
  const startText = tag.get('startDate');
  const endText = tag.get('endDate') ?? startText;
  const start = parseMoment(startText);
  const end = endText === startText ? start : parseMoment(endText);
  if (!start || !end) {
    doubts.leaveOut(
      `a <${tag.name}> whose date is not like 2025-02-03 08:00:00 -0800`,
      start ? endText : startText,
      'set the phone to the Gregorian calendar and 24-hour time before exporting',
    );
    return null;
  }
  return {
    type,
    start_at: start.iso,
    end_at: end.iso,
    start_offset_min: start.offsetMin,
    end_offset_min: end.offsetMin,
    created_at: parseMoment(tag.get('creationDate'))?.iso ?? null,
    source_name: tag.get('sourceName'),
    source_version: tag.get('sourceVersion'),
    device: readDevice(tag.asWritten('device')),
  };
}

const deviceAddress = /^(?:&lt;|<){2}HKDevice: 0x[\da-f]+(?:&gt;|>),?/;

/** Drops the leading memory address, which differs from record to record and from export to export. */
function readDevice(written: string): string | null {
  const address = deviceAddress.exec(written)?.[0];
  if (address === undefined) return decodeValue(written);
  const description = decodeValue(written.slice(address.length));
  return description?.endsWith('>') ? description.slice(0, -1) : description;
}
