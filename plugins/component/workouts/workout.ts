import { textToSql, type Host } from '@shenas/sdk/browser';
import { sportSql, type Workout } from './summary.ts';

type Readings = (number | null)[];

/** Parallel lists, an entry for each point. */
export interface Track {
  source: string;
  offset_s: Readings;
  lat: Readings | null;
  lon: Readings | null;
  altitude_m: Readings | null;
  heart_rate: Readings | null;
}

export interface Copy extends Workout {
  standing_source: string;
  standing_id: string;
  is_whole: boolean;
}

export interface Detail {
  workout: Workout & {
    elapsed_s: number | null;
    max_hr: number | null;
    calories_kcal: number | null;
    ascent_m: number | null;
    corrected: boolean;
  };
  /** Each list has the preferred first. */
  copies: Copy[];
  tracks: Track[];
}

/** The id may be any copy's, so that a link outlasts a change of the source that counts. Null if gone or hidden. */
export async function loadDetail(
  host: Pick<Host, 'query'>,
  id: string,
  source: string | null,
): Promise<Detail | null> {
  const copies = await host.query<Copy>(
    `WITH copies AS MATERIALIZED (FROM metrics.workout_copies),
     named AS (
       FROM copies WHERE id = ${textToSql(id)} ${source ? `AND source = ${textToSql(source)}` : ''}
       ORDER BY preference LIMIT 1
     )
     SELECT * REPLACE (${sportSql} AS sport) FROM copies SEMI JOIN named USING (standing_source, standing_id)
     JOIN metrics.workouts_all USING (source, id) ORDER BY preference`,
  );
  if (!copies[0]) return null;
  const [standingSource, standingId] = [
    textToSql(copies[0].standing_source),
    textToSql(copies[0].standing_id),
  ];
  const [[workout], tracks] = await Promise.all([
    host.query<Detail['workout']>(
      `SELECT * REPLACE (${sportSql} AS sport) FROM metrics.workouts WHERE source = ${standingSource} AND id = ${standingId}`,
    ),
    host.query<Track>(
      `SELECT source, offset_s, lat, lon, altitude_m, heart_rate FROM metrics.workout_tracks
       WHERE workout_source = ${standingSource} AND workout_id = ${standingId} ORDER BY preference`,
    ),
  ]);
  return workout ? { workout, copies, tracks } : null;
}
