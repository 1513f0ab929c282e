import { isAbsolute } from './calendar.ts';
import type { Message } from './decoder.ts';
import { event, events, eventTypes, fileTypes, lap, record, session, sport } from './profile.ts';
import type { Recording } from './recording.ts';
import { sportName } from './sports.ts';

/** The totals of one workout, or of one leg of a multisport event. */
export interface Effort {
  totalsFrom: 'summary' | 'laps' | 'records';
  start: number | null;
  sport: string;
  timerS: number | null;
  elapsedS: number | null;
  distanceM: number | null;
  calories?: number | null;
  averageHr?: number | null;
  maxHr?: number | null;
  ascentM?: number | null;
}

export function effortsOf(recording: Recording): Effort[] {
  const { fileType } = recording;
  // A planned route has laps and records too, but nobody has travelled it.
  if (fileType === fileTypes.course || fileType === fileTypes.segment) return [];
  const summaries = recording.all(session);
  if (summaries.length > 0) return summaries.map((summary) => fromSummary(summary, recording));
  if (fileType !== null && fileType !== fileTypes.activity) return [];

  const laps = fromLaps(recording);
  const records = fromRecords(recording);
  if (!laps || !records) return [laps ?? records].filter((effort) => effort !== null);
  // A recording that was cut short has records beyond its last finished lap.
  return [(records.elapsedS ?? 0) > (laps.elapsedS ?? 0) + 1 ? records : laps];
}

function startOf(message: Message, kind: typeof session | typeof lap): number | null {
  const stated = message.unsigned(kind.startTime);
  const lengthS = message.unsigned(kind.elapsedMs, 1000) ?? message.unsigned(kind.timerMs, 1000);
  // A clock that was set during the workout gives a date to its end only.
  const onlyEndIsDated = !isAbsolute(stated) && isAbsolute(message.timestamp);
  if ((stated !== null && !onlyEndIsDated) || message.timestamp === null || lengthS === null) return stated;
  return message.timestamp - Math.round(lengthS);
}

function sportOf(recording: Recording): string {
  for (const kind of [sport, lap]) {
    const [first, ...others] = recording.all(kind).filter((message) => message.unsigned(kind.sport) !== null);
    if (!first) continue;
    const code = first.unsigned(kind.sport);
    if (others.some((message) => message.unsigned(kind.sport) !== code)) return 'multisport';
    return sportName(code, first.unsigned(kind.subSport));
  }
  return sportName(null, null);
}

function fromSummary(summary: Message, recording: Recording): Effort {
  const sportCode = summary.unsigned(session.sport);
  // With several legs the records cannot be told apart, so only a lone summary borrows from them.
  const records = recording.all(session).length === 1 ? fromRecords(recording) : null;
  const elapsedS = summary.unsigned(session.elapsedMs, 1000);
  return {
    totalsFrom: 'summary',
    start: startOf(summary, session) ?? records?.start ?? recording.timeCreated,
    sport: sportCode === null ? sportOf(recording) : sportName(sportCode, summary.unsigned(session.subSport)),
    timerS: summary.unsigned(session.timerMs, 1000) ?? elapsedS ?? records?.timerS ?? null,
    elapsedS,
    distanceM: summary.unsigned(session.distanceCm, 100) ?? records?.distanceM ?? null,
    calories: summary.unsigned(session.calories),
    averageHr: summary.unsigned(session.averageHr) || null,
    maxHr: summary.unsigned(session.maxHr) || null,
    ascentM: summary.unsigned(session.ascentM),
  };
}

function fromLaps(recording: Recording): Effort | null {
  const laps = recording.all(lap);
  if (!laps[0]) return null;
  const total = (field: number, scale: number): number | null => {
    const values = laps.map((message) => message.unsigned(field)).filter((value) => value !== null);
    return values.length > 0 ? values.reduce((sum, value) => sum + value) / scale : null;
  };
  const elapsedS = total(lap.elapsedMs, 1000);
  return {
    totalsFrom: 'laps',
    start: startOf(laps[0], lap) ?? recording.timeCreated,
    sport: sportOf(recording),
    timerS: total(lap.timerMs, 1000) ?? elapsedS,
    elapsedS,
    distanceM: total(lap.distanceCm, 100),
  };
}

function fromRecords(recording: Recording): Effort | null {
  const records = recording.all(record);
  const times = records.map((message) => message.timestamp).filter((time) => time !== null);
  const end = times.at(-1);
  // The clock may be set part-way through, and the two kinds of time cannot be subtracted.
  const start = times.find((time) => isAbsolute(time) === isAbsolute(end ?? null));
  if (start === undefined || end === undefined || end <= start) return null;
  return {
    totalsFrom: 'records',
    start,
    sport: sportOf(recording),
    timerS: end - start - pausedSeconds(recording, start, end),
    elapsedS: end - start,
    distanceM: distanceOf(records),
  };
}

const stopTypes = new Set([
  eventTypes.stop,
  eventTypes.stopAll,
  eventTypes.stopDisable,
  eventTypes.stopDisableAll,
]);

function pausedSeconds(recording: Recording, start: number, end: number): number {
  let paused = 0;
  let stopped = false;
  let previous = start;
  for (const message of recording.all(event)) {
    if (message.unsigned(event.event) !== events.timer || message.timestamp === null) continue;
    const time = Math.min(Math.max(message.timestamp, previous), end);
    if (stopped) paused += time - previous;
    previous = time;
    const type = message.unsigned(event.type);
    if (type === eventTypes.start) stopped = false;
    else if (type !== null && stopTypes.has(type)) stopped = true;
  }
  return paused + (stopped ? end - previous : 0);
}

function distanceOf(records: readonly Message[]): number | null {
  let metres: number | null = null;
  let sixteenths = 0;
  for (const message of records) {
    const packed = message.value(record.packedSpeedDistance);
    if (Array.isArray(packed)) {
      // Old watches keep 12 bits of distance, in sixteenths of a metre, above 12 bits of speed.
      const lowBits = ((packed[1] ?? 0xff) >> 4) | ((packed[2] ?? 0xff) << 4);
      sixteenths += (lowBits - sixteenths) & 0xfff;
    }
    const reached =
      message.unsigned(record.distanceCm, 100) ?? (Array.isArray(packed) ? sixteenths / 16 : null);
    if (reached !== null) metres = Math.max(metres ?? 0, reached);
  }
  return metres;
}
