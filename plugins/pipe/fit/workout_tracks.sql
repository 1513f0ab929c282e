SELECT id, list_max(lat) <> '' AS has_route, list_max(heart_rate) <> '' AS has_heart_rate, offset_s,
  list_transform(COLUMNS(['lat', 'lon', 'altitude_m', 'heart_rate']), lambda reading: nullif(reading, '')),
  _device AS source_device
FROM raw.fit_tracks SEMI JOIN raw.fit_workouts USING (id)
