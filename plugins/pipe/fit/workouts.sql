SELECT id, start_at, date, sport, duration_s, distance_m, _device AS source_device FROM raw.fit_workouts
