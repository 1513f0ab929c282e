SELECT id, start_at, date, sport, coalesce(nullif(moving_s, 0), elapsed_s) AS duration_s, distance_m,
  name, elapsed_s, _device AS source_device
FROM raw.strava_activities
-- A recording that was uploaded twice has two ids.
QUALIFY row_number() OVER (PARTITION BY start_at, elapsed_s, distance_m ORDER BY length(id), id) = 1
