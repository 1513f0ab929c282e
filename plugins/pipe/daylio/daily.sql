-- A sum of decimals does not depend on the order of the rows, so every device gets the same mean.
SELECT date, 'mood' AS metric, sum(mood::DECIMAL(9, 4))::DOUBLE / count(*) AS value, min(_device) AS source_device
FROM raw.daylio_entries
WHERE mood IS NOT NULL
GROUP BY date
