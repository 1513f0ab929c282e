/**
 * Nearly every record is laid out alike, and differs from an earlier one only in its times and value. One pattern
 * reads those several times faster than the scanner can. The first of each kind, and any other, goes the long way.
 */
import type { Doubts } from './doubts.ts';
import type { Origin } from './origin.ts';
import { type RecordRow, withValue } from './record.ts';
import { decodeValue } from './tag.ts';
import { usualMoment, usualOffsetAt, usualToIso } from './values.ts';

type Kind = Pick<RecordRow, 'type' | 'source_name' | 'source_version' | 'device' | 'unit'>;

const unit = '(?: unit="[^"]*")?';
const unreadMetadata = String.raw`\s*<MetadataEntry key="(?!HKWasUserEntered)\w+" value="[^"]*"/>`;
const usualRecord = new RegExp(
  '<Record (type="[^"]*" sourceName="[^"]*"(?: sourceVersion="[^"]*")?)' +
    String.raw`(?: device="&lt;&lt;HKDevice: 0x[\da-f]+(&gt;[^"]*"${unit})|(${unit}))` +
    ` creationDate="${usualMoment}" startDate="${usualMoment}" endDate="${usualMoment}" value="([^"]*)"` +
    String.raw`(/>|>(?:${unreadMetadata}){0,20}\s*</Record>)`,
  'y',
);
const momentLength = '2025-02-03 08:00:00 -0800'.length;
const startAt = momentLength + '" startDate="'.length;
const endAt = startAt + momentLength + '" endDate="'.length;
const valueAt = endAt + momentLength + '" value="'.length;
const mostKinds = 1_000;

export class UsualRecords {
  readonly #doubts: Doubts;
  readonly #kindByText = new Map<string, Kind>();
  #last: { source: string; rest: string; kind: Kind } | undefined;
  #unknownKind: string | undefined;
  /** The position after the record that was last read. */
  end = 0;

  constructor(doubts: Doubts) {
    this.#doubts = doubts;
  }

  /** A whole record, with its closing tag if it has one. */
  read(text: string, start: number): RecordRow | null {
    this.#unknownKind = undefined;
    usualRecord.lastIndex = start;
    const match = usualRecord.exec(text);
    const kind = match && this.#findKind(match[1]!, match[2] ?? match[3]!);
    if (!kind) return null;
    this.end = usualRecord.lastIndex;
    // By position in the text, since a slice of it is slower to index.
    const at = this.end - match[5]!.length - 1 - match[4]!.length - valueAt;
    const origin: Origin = {
      type: kind.type,
      start_at: usualToIso(text, at + startAt),
      end_at: usualToIso(text, at + endAt),
      start_offset_min: usualOffsetAt(text, at + startAt),
      end_offset_min: usualOffsetAt(text, at + endAt),
      created_at: usualToIso(text, at),
      source_name: kind.source_name,
      source_version: kind.source_version,
      device: kind.device,
    };
    return withValue(origin, decodeValue(match[4]!), kind.unit, this.#doubts);
  }

  /** Takes what the long way made of the record that `read` has just declined. */
  learn({ type, source_name, source_version, device, unit }: RecordRow): void {
    if (this.#unknownKind === undefined) return;
    if (this.#kindByText.size >= mostKinds) this.#kindByText.clear();
    // Copies, as slices would keep their chunks of the file alive.
    const kind = structuredClone({ type, source_name, source_version, device, unit });
    this.#kindByText.set(structuredClone(this.#unknownKind), kind);
  }

  #findKind(source: string, rest: string): Kind | undefined {
    if (this.#last?.source === source && this.#last.rest === rest) return this.#last.kind;
    const kind = this.#kindByText.get(source + rest);
    if (kind) this.#last = { source, rest, kind };
    else this.#unknownKind = source + rest;
    return kind;
  }
}
