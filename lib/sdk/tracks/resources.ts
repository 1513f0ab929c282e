import { instantToLocalDate } from '../local-date.ts';
import type { Resource, Row } from '../pipe.ts';
import type { Moment, TrackPoint, TrackTotals } from './points.ts';

export interface Track extends TrackTotals {
  name: string | undefined;
  sport: string;
  /** The sport as the file calls it. */
  label: string | undefined;
  durationS: number | null;
  points: TrackPoint[];
}

/** The resources `tracks` and `points`, which have the same columns in every pipe that reads routes. */
export function trackResources(tracks: Track[], timeZone: string): Resource[] {
  return [
    {
      name: 'tracks',
      key: ['id'],
      columns: {
        id: 'text',
        name: 'text',
        sport: 'text',
        label: 'text',
        start_at: 'timestamp',
        date: 'date',
        duration_s: 'float',
        elapsed_s: 'float',
        moving_s: 'float',
        distance_m: 'float',
        points: 'integer',
      },
      async *rows() {
        for (const track of tracks) yield trackToRow(track, timeZone);
      },
    },
    {
      name: 'points',
      key: ['track_id', 'number'],
      columns: {
        track_id: 'text',
        number: 'integer',
        segment: 'integer',
        recorded_at: 'timestamp',
        latitude: 'float',
        longitude: 'float',
        elevation_m: 'float',
        heart_rate: 'integer',
      },
      async *rows() {
        for (const track of tracks) yield* pointRows(track);
      },
    },
  ];
}

const toInstant = (time: Moment | null): string | null => time && new Date(time.epochMs).toISOString();

/** A person starts one workout at a time, so the start names it in every export. */
function idOf({ start, points, distanceM }: Track): string {
  const first = points[0]?.position;
  const shape = ['untimed', first?.latitude, first?.longitude, points.length, distanceM?.toFixed(1)];
  return toInstant(start) ?? shape.join('/');
}

function trackToRow(track: Track, timeZone: string): Row {
  const { start } = track;
  return {
    id: idOf(track),
    name: track.name ?? null,
    sport: track.sport,
    label: track.label ?? null,
    start_at: toInstant(start),
    date: start && (start.localDate ?? instantToLocalDate(start.epochMs, timeZone)),
    duration_s: track.durationS,
    elapsed_s: track.elapsedS,
    moving_s: track.movingS,
    distance_m: track.distanceM === null ? null : Number(track.distanceM.toFixed(3)),
    points: track.points.length,
  };
}

function* pointRows(track: Track): Generator<Row> {
  const id = idOf(track);
  for (const [index, point] of track.points.entries()) {
    yield {
      track_id: id,
      number: index + 1,
      segment: point.segment,
      recorded_at: toInstant(point.time),
      latitude: point.position?.latitude ?? null,
      longitude: point.position?.longitude ?? null,
      elevation_m: point.elevationM,
      heart_rate: point.heartRate,
    };
  }
}
