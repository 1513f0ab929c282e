-- What the person typed, then their order, then a watch's own data, sources unknown here, aggregators and bare files.
WITH usual (source, place) AS (
  VALUES ('garmin', -5), ('garmin-export', -4), ('fit', -3), ('fitbit', -2), ('garmin-activities', -1),
    ('apple-health', 1), ('strava', 2), ('tcx', 3), ('gpx', 4), ('table', 5)
)
SELECT source,
  row_number() OVER (ORDER BY source <> 'manual', rank NULLS LAST, coalesce(usual.place, 0), source) AS place
FROM (SELECT DISTINCT source FROM canonical.daily UNION SELECT source FROM canonical.workouts)
LEFT JOIN config.source_order USING (source)
LEFT JOIN usual USING (source)
