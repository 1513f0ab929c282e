import type { Row } from '@shenas/sdk';
import { isAbsolute } from './calendar.ts';
import type { Message } from './decoder.ts';
import { effortsOf } from './effort.ts';
import { record } from './profile.ts';
import type { Source, Table } from './table.ts';
import { workoutId } from './workouts.ts';

/** Enough to draw a route or a pulse, and a few kilobytes a workout. */
const mostPoints = 300;

/** A workout's points as parallel lists. A list holds only text, so an empty text is a missing value. */
export const tracks: Table = {
  name: 'tracks',
  key: ['id'],
  columns: { id: 'text', offset_s: 'list', lat: 'list', lon: 'list', altitude_m: 'list', heart_rate: 'list' },
  read: readTracks,
};

function* readTracks({ recording }: Source): Generator<Row> {
  const points = recording
    .all(record)
    .filter((point) => isAbsolute(point.timestamp) && (positionOf(point) || pulseOf(point)))
    .toSorted((left, right) => timeOf(left) - timeOf(right));
  const efforts = effortsOf(recording).toSorted((left, right) => (left.start ?? 0) - (right.start ?? 0));
  // Each point goes to one workout at most, so a file of overlapping summaries cannot multiply them.
  let next = 0;
  const passWhile = (holds: (time: number) => boolean): number => {
    for (let point = points[next]; point && holds(timeOf(point)); point = points[next]) next++;
    return next;
  };
  for (const effort of efforts) {
    const { start, elapsedS, timerS } = effort;
    if (!isAbsolute(start)) continue;
    const end = start + Math.ceil(Math.max(elapsedS ?? 0, timerS ?? 0));
    const from = passWhile((time) => time < start);
    const own = thin(
      points.slice(
        from,
        passWhile((time) => time <= end),
      ),
    );
    if (own.length < 2) continue;
    const list = (read: (point: Message) => number | null | undefined, digits = 0): string[] =>
      own.map((point) => read(point)?.toFixed(digits) ?? '');
    yield {
      id: workoutId(effort, recording),
      offset_s: list((point) => timeOf(point) - start),
      lat: list((point) => positionOf(point)?.lat, 5),
      lon: list((point) => positionOf(point)?.lon, 5),
      altitude_m: list(altitudeOf, 1),
      heart_rate: list(pulseOf),
    };
  }
}

/** Evenly spaced, from the first to the last. */
function thin(points: Message[]): Message[] {
  const gaps = mostPoints - 1;
  return points.filter((_, index) => (index * gaps) % Math.max(points.length - 1, 1) < gaps);
}

const timeOf = (point: Message): number => point.timestamp ?? 0;
const pulseOf = (point: Message): number | null => point.unsigned(record.heartRate) || null;

/** FIT counts 2^31 semicircles to 180 degrees. Some devices write zeros until they have a fix. */
function positionOf(point: Message): { lat: number; lon: number } | null {
  const [north, east] = [point.value(record.latitude), point.value(record.longitude)];
  if (typeof north !== 'number' || typeof east !== 'number' || (north === 0 && east === 0)) return null;
  const [lat, lon] = [(north * 180) / 2 ** 31, (east * 180) / 2 ** 31];
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180 ? { lat, lon } : null;
}

/** In fifths of a metre, from 500 m below the sea. */
function altitudeOf(point: Message): number | null {
  const raised = point.unsigned(record.enhancedAltitude, 5) ?? point.unsigned(record.altitude, 5);
  return raised === null ? null : raised - 500;
}
