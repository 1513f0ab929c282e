-- Where sources overlap on an account, equal amounts of one day pair off one to one: twin fares both stay.
WITH numbered AS (
  SELECT *, row_number() OVER (PARTITION BY source, account, date, amount, currency ORDER BY id) AS occurrence
  FROM metrics.transactions_all
)
SELECT numbered.* EXCLUDE (occurrence) FROM numbered
LEFT JOIN config.source_order USING (source)
QUALIFY row_number() OVER (
  PARTITION BY account, date, amount, currency, occurrence ORDER BY rank NULLS LAST, source
) = 1
