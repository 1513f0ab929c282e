SELECT path AS id, date, text, numbers[list_position(metrics, 'mood')]::DOUBLE AS mood, tags, _device AS source_device
FROM raw.obsidian_notes
