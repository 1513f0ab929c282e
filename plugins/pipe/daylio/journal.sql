SELECT
  concat_ws(' ', date::VARCHAR, time, occurrence::VARCHAR) AS id,
  date,
  nullif(concat_ws(chr(10) || chr(10), title, note), '') AS text,
  mood,
  CASE WHEN mood IS NULL AND mood_name IS NOT NULL THEN list_append(activities, 'mood: ' || mood_name)
    ELSE activities END AS tags,
  _device AS source_device
FROM raw.daylio_entries
