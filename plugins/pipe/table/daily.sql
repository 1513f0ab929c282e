-- Where tables with different headers give the same metric for a day, the one imported last stands.
WITH entries AS (
  SELECT date, header, unnest(map_entries(readings::JSON::MAP(VARCHAR, DOUBLE))) AS reading, _time, _device
  FROM raw.table_days
)
SELECT date, reading.key AS metric, reading.value AS value, _device AS source_device FROM entries
QUALIFY row_number() OVER (PARTITION BY date, reading.key ORDER BY _time DESC, header) = 1
