SELECT id, start_at, date, sport, duration_s, distance_m, source, source_device FROM canonical.workouts
