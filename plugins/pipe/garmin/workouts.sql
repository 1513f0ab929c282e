-- The legs of a multisport activity, where they are listed, already hold all of its time and distance.
SELECT id, start_at, date, sport, round(duration_s, 3) AS duration_s, round(distance_m, 2) AS distance_m,
  name, elapsed_s, average_hr AS avg_hr, max_hr, calories_kcal, ascent_m, _device AS source_device
FROM raw.garmin_activities AS activity
WHERE NOT EXISTS (
  SELECT 1 FROM raw.garmin_activities AS leg WHERE leg.parent_id = activity.id AND leg.id <> activity.id
)
