-- The person's order, then the bank's structured statements, sources unknown here, looser files and aggregators.
WITH usual (source, place) AS (
  VALUES ('camt', -2), ('ofx', -1), ('bank-csv', 1), ('qif', 2), ('lunchmoney', 3)
)
SELECT source,
  row_number() OVER (ORDER BY source <> 'manual', rank NULLS LAST, coalesce(usual.place, 0), source) AS place
FROM (SELECT DISTINCT source FROM canonical.transactions)
LEFT JOIN config.source_order USING (source)
LEFT JOIN usual USING (source)
