-- A day comes from one origin: Fitbit's own files, which have merged the devices, or else one of Google's sources.
WITH step_totals AS (
  SELECT date, origin, sum(steps) AS value, max(_device) AS device_id FROM raw.fitbit_steps GROUP BY date, origin
),
-- Of two logs that overlap, the one imported last stays, then the longer.
logs AS (
  SELECT *, row_number() OVER (ORDER BY _time DESC, asleep_min DESC, id, origin) AS preference FROM raw.fitbit_sleep
),
sleep_totals AS (
  SELECT date, origin, sum(asleep_min) AS value, max(_device) AS device_id,
    -- The longest sleep that ends on a day is its night, unless it is a nap.
    first(local_start ORDER BY asleep_min DESC, local_start) FILTER (asleep_min >= 180) AS night_start
  FROM logs AS log
  WHERE NOT EXISTS (
    SELECT 1 FROM logs AS other
    WHERE other.date = log.date AND other.origin = log.origin AND other.preference < log.preference
      AND other.local_start < log.local_end AND log.local_start < other.local_end
  )
  GROUP BY date, origin
)
SELECT date, 'steps' AS metric, value, device_id AS source_device FROM step_totals
QUALIFY row_number() OVER (PARTITION BY date ORDER BY origin <> 'fitbit', value DESC, origin) = 1
UNION ALL
SELECT date, 'asleep_min', value, device_id FROM sleep_totals
QUALIFY row_number() OVER (PARTITION BY date ORDER BY origin <> 'fitbit') = 1
UNION ALL
SELECT date, 'bedtime', date_diff('minute', date::TIMESTAMP, night_start::TIMESTAMP), device_id
FROM sleep_totals WHERE night_start IS NOT NULL
QUALIFY row_number() OVER (PARTITION BY date ORDER BY origin <> 'fitbit', origin) = 1
UNION ALL
SELECT date, metric, round(value, 2), _device FROM raw.fitbit_readings
QUALIFY row_number() OVER (PARTITION BY date, metric ORDER BY origin <> 'fitbit', clock DESC, origin) = 1
