WITH corrections AS (
  SELECT row_source AS source, row_id AS id, map(list(field), list(value)) AS fix, list_sort(list(field)) AS fields
  FROM canonical.journal_corrections GROUP BY row_source, row_id
)
SELECT id, date, text, if(fix['mood'] IS NULL, mood, TRY_CAST(fix['mood'] AS DOUBLE)) AS mood, tags, source, source_device,
  fields IS NOT NULL AS corrected, coalesce(fields, []) AS corrected_fields, via
FROM metrics.journal_all LEFT JOIN corrections USING (source, id)
WHERE fix['hidden'] IS NULL
  -- A note that was imported and then synced with its vault is one entry. A corrected copy stays, with its correction.
  AND (source <> 'obsidian-files' OR fields IS NOT NULL
    OR id NOT IN (SELECT string_split(id, '/')[-1] FROM canonical.journal WHERE source = 'obsidian'))
