SELECT date, 'steps' AS metric, steps AS value, _device AS source_device
FROM raw.garmin_export_days WHERE steps IS NOT NULL
UNION ALL
SELECT date, 'resting_hr', resting_hr, _device FROM raw.garmin_export_days WHERE resting_hr IS NOT NULL
UNION ALL
SELECT date, 'asleep_min', round(asleep_s / 60, 2), _device FROM raw.garmin_export_sleep
UNION ALL
-- The export gives sleep in UTC only, so the clock is that of the person's time zone. A nap has no bedtime.
SELECT date, 'bedtime', date_diff('minute', date::TIMESTAMP, timezone(zone, start_at)), _device
FROM raw.garmin_export_sleep, (SELECT value AS zone FROM config.settings WHERE name = 'timezone')
WHERE asleep_s >= 3 * 3600 AND start_at IS NOT NULL AND timezone(zone, end_at)::DATE = date
UNION ALL
SELECT date, 'hrv_ms', hrv_ms, _device FROM raw.garmin_export_hrv
UNION ALL
SELECT date, 'weight_kg', round(weight_kg, 2), _device FROM raw.garmin_export_weights
QUALIFY row_number() OVER (PARTITION BY date ORDER BY measured_at DESC NULLS LAST, sequence DESC) = 1
