-- Heights are averaged over half minutes, or the receiver's jitter would count as climbing.
WITH heights AS (
  SELECT track_id, segment, epoch_ms(recorded_at) // 30000 AS step, avg(TRY_CAST(elevation_m AS DECIMAL(9, 2))) AS height_m
  FROM raw.tcx_points WHERE elevation_m IS NOT NULL AND recorded_at IS NOT NULL GROUP BY ALL
),
climbs AS (
  SELECT track_id AS id, round(sum(greatest(rise_m, 0)::DECIMAL(12, 2)))::DOUBLE AS ascent_m
  FROM (SELECT track_id, height_m - lag(height_m) OVER (PARTITION BY track_id, segment ORDER BY step) AS rise_m FROM heights)
  WHERE rise_m IS NOT NULL GROUP BY track_id
),
pulses AS (
  SELECT track_id AS id, round(avg(heart_rate)) AS avg_hr, max(heart_rate) AS max_hr
  FROM raw.tcx_points WHERE heart_rate > 0 GROUP BY track_id
)
SELECT id, start_at, date, sport, duration_s, distance_m, name, elapsed_s, avg_hr, max_hr, ascent_m,
  _device AS source_device
FROM raw.tcx_tracks LEFT JOIN climbs USING (id) LEFT JOIN pulses USING (id)
-- A track in which no time passes is a plan or a single fix, not a workout.
WHERE start_at IS NOT NULL AND (duration_s > 0 OR distance_m > 0)
