-- The workout that stands, with what only its copies measured, and with the corrections made to any of them.
WITH copies AS MATERIALIZED (FROM metrics.workout_copies),
-- arg_min passes over nulls. A copy of only a part has only a part's totals.
merged AS (
  SELECT standing_source AS source, standing_id AS id,
    coalesce(arg_min(nullif(sport, 'other'), preference), min(sport)) AS sport,
    arg_min(COLUMNS(['duration_s', 'distance_m', 'name', 'elapsed_s', 'avg_hr', 'max_hr', 'calories_kcal', 'ascent_m']), preference)
  FROM copies JOIN metrics.workouts_all USING (source, id)
  WHERE is_whole
  GROUP BY standing_source, standing_id
),
corrections AS (
  SELECT source, id, map(list(field), list(value)) AS fix, list_sort(list(field)) AS fields
  FROM (
    SELECT standing_source AS source, standing_id AS id, field, last(value ORDER BY corrected_at, value) AS value
    FROM canonical.workout_corrections JOIN copies ON copies.source = row_source AND copies.id = row_id
    GROUP BY standing_source, standing_id, field
  )
  GROUP BY source, id
)
SELECT id, start_at, date, coalesce(fix['sport'], merged.sport) AS sport,
  if(fix['duration_s'] IS NULL, merged.duration_s, TRY_CAST(fix['duration_s'] AS DOUBLE)) AS duration_s,
  if(fix['distance_m'] IS NULL, merged.distance_m, TRY_CAST(fix['distance_m'] AS DOUBLE)) AS distance_m,
  source, source_device,
  nullif(coalesce(fix['name'], merged.name), '') AS name,
  merged.elapsed_s, merged.avg_hr, merged.max_hr, merged.calories_kcal, merged.ascent_m,
  fields IS NOT NULL AS corrected, coalesce(fields, []) AS corrected_fields
FROM merged JOIN canonical.workouts USING (source, id) LEFT JOIN corrections USING (source, id)
WHERE fix['hidden'] IS NULL
