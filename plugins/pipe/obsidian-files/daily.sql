-- Of two notes of one day that give the same metric, the first by path counts.
SELECT date, metric, number::DOUBLE AS value, _device AS source_device
FROM (SELECT path, date, unnest(metrics) AS metric, unnest(numbers) AS number, _device FROM raw.obsidian_files_notes)
QUALIFY row_number() OVER (PARTITION BY date, metric ORDER BY path) = 1
