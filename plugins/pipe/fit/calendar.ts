import { instantToLocalDate, type FileContext } from '@shenas/sdk';
import type { Message } from './decoder.ts';
import { activity, monitoring, monitoringInfo, sleepInfo, timestampCorrelation } from './profile.ts';
import type { Recording } from './recording.ts';

const fitEpochMs = Date.UTC(1989, 11, 31);
const firstAbsoluteTime = 0x10000000;
const widestOffsetS = 14 * 3600;
const quarterHourS = 900;

/** Smaller times count seconds since the device started, and say nothing about the date. */
export function isAbsolute(time: number | null): time is number {
  return time !== null && time >= firstAbsoluteTime;
}

export function toInstant(time: number): string {
  return new Date(fitEpochMs + time * 1000).toISOString();
}

interface Offset {
  from: number;
  seconds: number;
}

function statedOffsets(recording: Recording): Offset[] {
  const offsets: Offset[] = [];
  for (const kind of [activity, monitoringInfo, monitoring, timestampCorrelation, sleepInfo]) {
    for (const message of recording.all(kind)) {
      const localTime = message.unsigned(kind.localTime);
      if (!isAbsolute(message.timestamp) || !isAbsolute(localTime)) continue;
      const seconds = Math.round((localTime - message.timestamp) / quarterHourS) * quarterHourS;
      if (Math.abs(seconds) <= widestOffsetS) offsets.push({ from: message.timestamp, seconds });
    }
  }
  offsets.sort((a, b) => a.from - b.from);
  return offsets.filter((offset, index) => offset.seconds !== offsets[index - 1]?.seconds);
}

/** Puts one recording's times on the person's days. */
export class Calendar {
  readonly #offsets: Offset[];
  readonly #context: Pick<FileContext, 'options' | 'note' | 'skip'>;

  constructor(recording: Recording, context: Pick<FileContext, 'options' | 'note' | 'skip'>) {
    this.#offsets = statedOffsets(recording);
    this.#context = context;
  }

  dateOf(time: number): string {
    const offset = this.#offsets.findLast(({ from }) => from <= time) ?? this.#offsets[0];
    if (offset) return toInstant(time + offset.seconds).slice(0, 10);
    const { timezone } = this.#context.options;
    this.#context.note(`The file states no UTC offset, so its days are those of ${timezone}.`);
    return instantToLocalDate(fitEpochMs + time * 1000, timezone);
  }

  /** The day that ends at or after `time`: what is stamped at local midnight closes the day before. */
  dateClosedBy(time: number): string {
    return this.dateOf(time - 1);
  }

  /** A reading's time, or null, counted as skipped, when it cannot be put on a day. */
  timeOf(reading: Message): number | null {
    if (isAbsolute(reading.timestamp)) return reading.timestamp;
    this.#context.skip("no date, as the device's clock was not set");
    return null;
  }
}
