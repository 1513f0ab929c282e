-- A track in which no time passes is a plan or a single fix, not a workout.
SELECT id, start_at, date, sport, duration_s, distance_m, _device AS source_device
FROM raw.tcx_tracks WHERE start_at IS NOT NULL AND (duration_s > 0 OR distance_m > 0)
