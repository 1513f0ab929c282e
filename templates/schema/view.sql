-- The view metrics.my_plugin. Each source keeps its own rows in the table, so choose among them here.
SELECT id, title, reached, source, source_device FROM canonical.my_plugin
QUALIFY row_number() OVER (PARTITION BY id ORDER BY source <> 'manual', source) = 1
