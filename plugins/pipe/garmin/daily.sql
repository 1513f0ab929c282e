SELECT date, 'steps' AS metric, steps AS value, _device AS source_device
FROM raw.garmin_days WHERE steps IS NOT NULL
UNION ALL
SELECT date, 'resting_hr', resting_hr, _device FROM raw.garmin_days WHERE resting_hr IS NOT NULL
UNION ALL
SELECT date, 'asleep_min', round(asleep_s / 60, 2), _device FROM raw.garmin_sleep WHERE asleep_s IS NOT NULL
UNION ALL
-- Minutes from the midnight that begins the day of waking, by the clock where the night was slept. A nap has none.
SELECT date, 'bedtime', date_diff('minute', date::TIMESTAMP, timezone('UTC', start_at)) + utc_offset_min, _device
FROM raw.garmin_sleep WHERE asleep_s >= 3 * 3600 AND start_at IS NOT NULL AND utc_offset_min IS NOT NULL
UNION ALL
SELECT date, 'hrv_ms', hrv_ms, _device FROM raw.garmin_hrv WHERE hrv_ms IS NOT NULL
UNION ALL
SELECT date, 'spo2_pct', average_pct, _device FROM raw.garmin_spo2 WHERE average_pct IS NOT NULL
UNION ALL
SELECT date, 'weight_kg', round(weight_kg, 2), _device FROM raw.garmin_weights WHERE weight_kg IS NOT NULL
QUALIFY row_number() OVER (PARTITION BY date ORDER BY measured_at DESC NULLS LAST, id DESC) = 1
