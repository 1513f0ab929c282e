SELECT uuid AS id, date, text, NULL::DOUBLE AS mood, tags, _device AS source_device FROM raw.dayone_entries
