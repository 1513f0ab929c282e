-- At most 300 points, evenly spaced from the first to the last.
WITH timed AS (
  SELECT id, track._device, number, (epoch_ms(recorded_at) - epoch_ms(start_at)) // 1000 AS seconds,
    latitude, longitude, elevation_m, nullif(heart_rate, 0) AS pulse
  FROM raw.tcx_points JOIN raw.tcx_tracks AS track ON id = track_id
  WHERE recorded_at IS NOT NULL AND number <= track.points AND (number - 1) * 299 % greatest(track.points - 1, 1) < 299
)
SELECT id, count(latitude) > 0 AS has_route, count(pulse) > 0 AS has_heart_rate,
  list(seconds ORDER BY number) AS offset_s,
  list(round(latitude, 5) ORDER BY number) AS lat, list(round(longitude, 5) ORDER BY number) AS lon,
  list(round(elevation_m, 1) ORDER BY number) AS altitude_m, list(pulse ORDER BY number) AS heart_rate,
  max(_device) AS source_device
FROM timed GROUP BY id HAVING count(*) > 1
