-- A multisport activity is listed beside its legs, which already hold all of its time and distance.
SELECT id, start_at, date, sport, round(duration_s, 3) AS duration_s, round(distance_m, 2) AS distance_m,
  name, elapsed_s, average_hr AS avg_hr, _device AS source_device
FROM raw.garmin_export_activities AS activity
WHERE NOT EXISTS (
  SELECT 1 FROM raw.garmin_export_activities AS leg WHERE leg.parent_id = activity.id AND leg.id <> activity.id
)
