-- The tracks of a workout's copies, under the id of the one that stands. A route comes first.
WITH copies AS MATERIALIZED (FROM metrics.workout_copies),
hidden AS (
  SELECT standing_source, standing_id
  FROM canonical.workout_corrections JOIN copies ON copies.source = row_source AND copies.id = row_id
  WHERE field = 'hidden'
),
-- Chosen without the lists, so that a query for one workout reads only its own.
found AS (
  SELECT standing_id AS workout_id, standing_source AS workout_source, track.source, track.id,
    (epoch_ms(own.start_at) - epoch_ms(standing.start_at)) / 1000 AS shift_s,
    row_number() OVER (
      PARTITION BY standing_source, standing_id ORDER BY NOT has_route, NOT is_whole, NOT has_heart_rate, preference
    ) AS preference
  FROM copies ANTI JOIN hidden USING (standing_source, standing_id)
  JOIN canonical.workout_tracks AS track ON track.source = copies.source AND track.id = copies.id
  JOIN canonical.workouts AS own ON own.source = copies.source AND own.id = copies.id
  JOIN canonical.workouts AS standing ON standing.source = standing_source AND standing.id = standing_id
)
SELECT workout_id, workout_source, preference, has_route, has_heart_rate,
  list_transform(offset_s::DOUBLE[], lambda seconds: seconds + coalesce(shift_s, 0)) AS offset_s,
  lat::DOUBLE[] AS lat, lon::DOUBLE[] AS lon, altitude_m::DOUBLE[] AS altitude_m, heart_rate::DOUBLE[] AS heart_rate,
  source, source_device
FROM canonical.workout_tracks JOIN found USING (source, id)
