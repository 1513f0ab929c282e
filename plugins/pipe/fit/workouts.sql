SELECT id, start_at, date, sport, duration_s, distance_m, elapsed_s, average_hr AS avg_hr, max_hr,
  calories AS calories_kcal, _device AS source_device
FROM raw.fit_workouts
