SELECT date, metric, value, source, source_device FROM canonical.daily
