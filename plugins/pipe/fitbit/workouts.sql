-- Fitbit's and Google's files list the same exercises under different ids. Fitbit's leave out the pauses, and stay.
WITH exercises AS (SELECT *, epoch(start_at)::BIGINT // 60 AS minute FROM raw.fitbit_exercises),
own AS (SELECT unnest([minute - 1, minute, minute + 1]) AS minute FROM exercises WHERE origin = 'fitbit')
SELECT concat(origin, '-', id) AS id, start_at, date, sport, duration_s, round(distance_m, 2) AS distance_m,
  name, _device AS source_device
FROM exercises
WHERE origin = 'fitbit' OR minute NOT IN (SELECT minute FROM own)
