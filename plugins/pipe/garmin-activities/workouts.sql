SELECT concat(local_minute, '-', occurrence) AS id, start_at, date, sport, duration_s, distance_m,
  title AS name, _device AS source_device
FROM raw.garmin_activities_activities
