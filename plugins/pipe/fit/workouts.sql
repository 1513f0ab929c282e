SELECT id, start_at, date, sport, duration_s, distance_m, elapsed_s, average_hr AS avg_hr, max_hr,
  calories AS calories_kcal, ascent_m, _device AS source_device
-- A table that only version 0.1 of this pipe has written has no column for ascent.
FROM (FROM raw.fit_workouts UNION ALL BY NAME SELECT NULL::BIGINT AS ascent_m WHERE false)
