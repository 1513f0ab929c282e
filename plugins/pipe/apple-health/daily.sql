WITH records AS NOT MATERIALIZED (
  SELECT *, epoch(start_at) AS from_s, epoch(end_at) AS to_s,
    make_timestamp(epoch_us(start_at) + start_offset_min * 60000000) AS local_start,
    make_timestamp(epoch_us(end_at) + end_offset_min * 60000000) AS local_end
  FROM raw.apple_health_records
),

-- Steps. A counter is one app on one device; what it wrote twice counts once. An instant lasts a second.
step_versions AS (
  SELECT from_s, greatest(to_s, from_s + 1) AS until_s, value,
    concat(
      CASE
        WHEN user_entered THEN 0
        WHEN regexp_matches(device, 'model:Watch|hardware:Watch') THEN 1
        WHEN regexp_matches(device, 'model:iPhone|hardware:iPhone') THEN 2
        WHEN source_name ILIKE '%watch%' OR device ILIKE '%watch%' THEN 1
        WHEN source_name ILIKE '%phone%' THEN 2
        ELSE 3
      END,
      source_name, '/', regexp_extract(device, 'hardware:(\w+,?\d*)', 1)
    ) AS counter,
    user_entered, max(created_at) AS written_at, min(local_start) AS local_start, max(_device) AS device_id
  FROM records
  WHERE type = 'HKQuantityTypeIdentifierStepCount' AND value >= 0
  GROUP BY ALL
),
-- Apps rewrite a period as its count grows, and an earlier export still holds the old record.
step_records AS (
  SELECT * EXCLUDE (user_entered, written_at) FROM step_versions
  QUALIFY user_entered OR written_at IS NULL OR written_at = max(written_at) OVER (PARTITION BY counter, from_s)
),
timed_steps AS (
  SELECT * EXCLUDE (counter), dense_rank() OVER (ORDER BY counter) AS preference
  FROM step_records WHERE until_s - from_s < 20 * 3600
),
-- Every start and end cuts time into numbered slices, so overlaps are found by equality and not by comparing pairs.
slices AS (
  SELECT at_s, row_number() OVER (ORDER BY at_s) AS slice, lead(at_s) OVER (ORDER BY at_s) - at_s AS seconds
  FROM (SELECT from_s AS at_s FROM timed_steps UNION SELECT until_s FROM timed_steps)
),
sliced_steps AS (
  SELECT local_start::DATE AS date, preference, device_id, value / (until_s - from_s) AS per_second,
    unnest(range(opening.slice, closing.slice)) AS slice
  FROM timed_steps
  JOIN slices AS opening ON opening.at_s = from_s
  JOIN slices AS closing ON closing.at_s = until_s
),
winners AS (SELECT slice, min(preference) AS preference FROM sliced_steps GROUP BY slice),
step_totals AS (
  -- Decimals add up the same in any order.
  SELECT date, sum(TRY_CAST(per_second * seconds AS DECIMAL(18, 6)))::DOUBLE AS steps, max(device_id) AS device_id
  FROM sliced_steps JOIN winners USING (slice, preference) JOIN slices USING (slice)
  GROUP BY date
  UNION ALL
  -- Some apps write one total a day. It does not say when the steps were taken, so it competes with the day's sum.
  SELECT (local_start + INTERVAL 4 HOUR)::DATE, value, device_id FROM step_records WHERE until_s - from_s >= 20 * 3600
),

-- Sleep. `covered_to_s` is how far the earlier stages reach: time before it is counted already.
stages AS (
  SELECT from_s, to_s, max(local_end) AS local_end, max(_device) AS device_id,
    bool_or(value_text LIKE '%Asleep%') AS asleep
  FROM records
  WHERE type = 'HKCategoryTypeIdentifierSleepAnalysis' AND to_s > from_s
    AND regexp_matches(value_text, '^HKCategoryValueSleepAnalysis(Asleep|Awake$)')
  GROUP BY from_s, to_s
),
ordered_stages AS (
  SELECT *, max(to_s) FILTER (asleep) OVER earlier AS covered_to_s,
    coalesce(from_s - max(to_s) OVER earlier > 3 * 3600, true) AS starts_night
  FROM stages
  WINDOW earlier AS (ORDER BY from_s, to_s ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
),
nights AS (SELECT *, sum(starts_night::INTEGER) OVER (ORDER BY from_s, to_s) AS night FROM ordered_stages),
sleep AS (
  -- The second date keeps days of unbroken dozing from all landing on the last one.
  SELECT least(max(local_end) OVER (PARTITION BY night), local_end + INTERVAL 12 HOUR)::DATE AS date,
    greatest(0, to_s - greatest(from_s, covered_to_s)) AS seconds, device_id,
    night, local_end - to_seconds(to_s - from_s) AS local_start
  FROM nights WHERE asleep
),
-- The longest sleep that ends on a day is its night, unless it is a nap.
bedtimes AS (
  SELECT date, date_diff('minute', date::TIMESTAMP, min(local_start)) AS minutes, max(device_id) AS device_id
  FROM sleep GROUP BY date, night HAVING sum(seconds) >= 3 * 3600
  QUALIFY row_number() OVER (PARTITION BY date ORDER BY sum(seconds) DESC, night) = 1
),

-- record.ts warns about units that are not listed here.
units (type, unit, metric, factor) AS (
  VALUES
    ('HKQuantityTypeIdentifierRestingHeartRate', 'count/min', 'resting_hr', 1),
    ('HKQuantityTypeIdentifierRestingHeartRate', 'count/s', 'resting_hr', 60),
    ('HKQuantityTypeIdentifierHeartRateVariabilitySDNN', 'ms', 'hrv_ms', 1),
    ('HKQuantityTypeIdentifierHeartRateVariabilitySDNN', 's', 'hrv_ms', 1000),
    ('HKQuantityTypeIdentifierBodyMass', 'kg', 'weight_kg', 1),
    ('HKQuantityTypeIdentifierBodyMass', 'g', 'weight_kg', 0.001),
    ('HKQuantityTypeIdentifierBodyMass', 'lb', 'weight_kg', 0.45359237),
    ('HKQuantityTypeIdentifierBodyMass', 'oz', 'weight_kg', 0.028349523125),
    ('HKQuantityTypeIdentifierBodyMass', 'st', 'weight_kg', 6.35029318)
),
reading_versions AS (
  SELECT local_start::DATE AS date, metric, from_s, to_s, created_at, _device,
    coalesce(nullif(regexp_extract(device, 'hardware:(\w+,?\d*)', 1), ''), source_name, '') AS instrument,
    TRY_CAST(value * factor AS DECIMAL(18, 6)) AS reading
  FROM records JOIN units USING (type, unit)
  WHERE value > 0
),
-- The watch replaces its resting rate as the day goes on, and a corrected reading keeps its time.
readings AS (
  SELECT date, metric, from_s, reading, max(_device) AS device_id
  FROM reading_versions AS version
  WHERE NOT EXISTS (
    SELECT 1 FROM reading_versions AS later
    WHERE later.date = version.date AND later.metric = version.metric AND later.instrument = version.instrument
      AND later.created_at > version.created_at
      AND (later.from_s = version.from_s
        OR (later.metric = 'resting_hr' AND later.from_s < version.to_s AND version.from_s < later.to_s))
  )
  GROUP BY ALL
)

SELECT date, 'steps' AS metric, round(max(steps)) AS value, max(device_id) AS source_device
FROM step_totals GROUP BY date
UNION ALL
SELECT date, 'asleep_min', round(sum(seconds) / 60, 2), max(device_id) FROM sleep GROUP BY date HAVING sum(seconds) > 0
UNION ALL
SELECT date, 'bedtime', minutes, device_id FROM bedtimes
UNION ALL
SELECT date, metric,
  round(CASE metric WHEN 'weight_kg' THEN last(reading ORDER BY from_s, reading)::DOUBLE ELSE avg(reading) END, 2),
  max(device_id)
FROM readings GROUP BY date, metric
