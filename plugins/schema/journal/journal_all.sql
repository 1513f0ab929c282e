SELECT id, date, text, mood, tags, source, source_device, via FROM canonical.journal
