-- Apps copy each other's workouts into Health, and save their own twice. Two of one sport are one when each
-- covers more than half of the other; the one with a distance stays, then the watch's, then an app's latest.
WITH ranked AS (
  SELECT *, epoch(start_at) AS from_s, epoch(end_at) AS to_s,
    concat_ws('-', sport, epoch(start_at)::BIGINT, epoch(end_at)::BIGINT) AS id,
    make_timestamp(epoch_us(start_at) + start_offset_min * 60000000)::DATE AS date,
    row_number() OVER (
      ORDER BY distance_m IS NULL, concat(source_name, device) NOT ILIKE '%watch%', source_name,
        created_at DESC, start_at, end_at, type
    ) AS preference
  FROM raw.apple_health_workouts
),
-- Matching on the day keeps the join linear; the neighbouring days catch a start on either side of midnight.
rivals AS (SELECT *, unnest([date - 1, date, date + 1]) AS near_date FROM ranked)
SELECT id, start_at, date, sport, round(duration_s, 3) AS duration_s, round(distance_m, 2) AS distance_m,
  to_s - from_s AS elapsed_s, round(energy_kcal, 1) AS calories_kcal, _device AS source_device
FROM ranked AS workout
WHERE NOT EXISTS (
  SELECT 1 FROM rivals AS other
  WHERE other.near_date = workout.date AND other.sport = workout.sport
    AND other.preference < workout.preference
    AND least(other.to_s, workout.to_s) - greatest(other.from_s, workout.from_s)
      > greatest(other.to_s - other.from_s, workout.to_s - workout.from_s) / 2
)
QUALIFY row_number() OVER (PARTITION BY id ORDER BY preference) = 1
