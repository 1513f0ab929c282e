-- The transaction that stands, with the corrections made to any of its copies. An empty correction clears a field.
WITH copies AS MATERIALIZED (FROM metrics.transaction_copies),
-- A bank's statement has no category, and its copy in a budgeting app has.
standing AS (
  SELECT standing_source AS source, standing_id AS id, min(copies.account) AS account,
    arg_min(category, preference) AS category
  FROM copies JOIN canonical.transactions USING (source, id)
  GROUP BY standing_source, standing_id
),
corrections AS (
  SELECT source, id, map(list(field), list(value)) AS fix, list_sort(list(field)) AS fields
  FROM (
    SELECT standing_source AS source, standing_id AS id, field, last(value ORDER BY corrected_at, value) AS value
    FROM canonical.transaction_corrections JOIN copies ON copies.source = row_source AND copies.id = row_id
    GROUP BY standing_source, standing_id, field
  )
  GROUP BY source, id
),
corrected AS MATERIALIZED (
  SELECT id, coalesce(TRY_CAST(fix['date'] AS DATE), date) AS date,
    coalesce(TRY_CAST(fix['amount'] AS DECIMAL(28, 10)), amount) AS amount, currency,
    if(fix['payee'] IS NULL, payee, nullif(fix['payee'], '')) AS payee,
    if(fix['notes'] IS NULL, notes, nullif(fix['notes'], '')) AS notes,
    fix['category'] AS own_category, standing.category, standing.account, source, source_device, fields
  FROM standing JOIN canonical.transactions USING (source, id) LEFT JOIN corrections USING (source, id)
  WHERE fix['hidden'] IS NULL
),
-- The longest text that fits is the most specific rule.
ruled AS (
  SELECT payee, first(category ORDER BY length(text) DESC, text) AS rule_category
  FROM (SELECT DISTINCT payee, lower(payee) AS folded FROM corrected)
  JOIN (SELECT lower(text) AS text, category FROM canonical.category_rules) ON contains(folded, text)
  GROUP BY payee
)
SELECT id, date, amount, currency, payee, notes,
  if(own_category IS NULL, coalesce(rule_category, category), nullif(own_category, '')) AS category,
  account, source, source_device,
  CASE WHEN own_category IS NOT NULL THEN 'correction' WHEN rule_category IS NOT NULL THEN 'rule'
    WHEN category IS NOT NULL THEN 'source' END AS category_from,
  fields IS NOT NULL AS corrected, coalesce(fields, []) AS corrected_fields
FROM corrected LEFT JOIN ruled USING (payee)
