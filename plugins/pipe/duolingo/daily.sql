SELECT date, 'xp' AS metric, xp::DOUBLE AS value, _device AS source_device
FROM raw.duolingo_days
WHERE xp IS NOT NULL
