SELECT id, date, text, mood, tags, source, source_device FROM canonical.journal
