WITH highest_totals AS (
  SELECT serial, date, max(steps) AS steps, max(_device) AS source_device
  FROM raw.fit_steps GROUP BY serial, date, activity
),
asleep AS (
  SELECT serial, end_date, _device, epoch(start_at) AS from_s, epoch(end_at) AS to_s,
    max(epoch(end_at)) OVER (
      PARTITION BY serial ORDER BY start_at, end_at, level ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) AS covered_to_s
  FROM raw.fit_sleep_stages WHERE level IN ('light', 'deep', 'rem')
),
-- Files may overlap, or split a night. Each second counts once, and three hours awake end a sleep.
numbered AS (
  SELECT *, greatest(0, to_s - greatest(from_s, coalesce(covered_to_s, from_s))) AS new_s,
    count(*) FILTER (from_s - covered_to_s >= 3 * 3600) OVER (PARTITION BY serial ORDER BY from_s) AS sleep
  FROM asleep
),
sleeps AS (
  SELECT serial, max(end_date) AS date, sum(new_s) AS asleep_s, max(_device) AS source_device,
    to_timestamp(min(from_s)) AS start_at, to_timestamp(max(to_s)) AS end_at
  FROM numbered GROUP BY serial, sleep
),
-- A watch left in a drawer counts zero steps, which is no reading.
per_watch AS (
  SELECT date, 'steps' AS metric, sum(steps)::DOUBLE AS value, max(source_device) AS source_device
  FROM highest_totals GROUP BY serial, date HAVING sum(steps) > 0
  UNION ALL
  SELECT date, 'asleep_min', round(sum(asleep_s) / 60, 2), max(source_device) FROM sleeps GROUP BY serial, date
)
-- Two watches worn on one day saw the same steps and the same night.
SELECT date, metric, value, source_device FROM per_watch
QUALIFY row_number() OVER (PARTITION BY date, metric ORDER BY value DESC, source_device) = 1
UNION ALL
-- The longest sleep that ends on a day is its night, unless it is a nap. Its clock is that of the person's time zone.
SELECT date, 'bedtime', date_diff('minute', date::TIMESTAMP, timezone(zone, start_at)), source_device
FROM sleeps, (SELECT value AS zone FROM config.settings WHERE name = 'timezone')
WHERE asleep_s >= 3 * 3600 AND timezone(zone, end_at)::DATE = date
QUALIFY row_number() OVER (PARTITION BY date ORDER BY asleep_s DESC, start_at, source_device) = 1
UNION ALL
SELECT date, metric, value, _device FROM raw.fit_readings
QUALIFY row_number() OVER (PARTITION BY date, metric ORDER BY recorded_at DESC, value, _device) = 1
