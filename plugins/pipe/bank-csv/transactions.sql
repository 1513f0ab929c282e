-- The raw key was fixed before banks' ids were read, so an id is the second line of `text`.
WITH parts AS (
  SELECT * REPLACE (split_part(text, chr(10), 1) AS text), nullif(split_part(text, chr(10), 2), '') AS bank_id,
    (account, date, amount, text, row_currency, occurrence) AS stored
  -- A table that nothing was added to since an upgrade has no `cells`.
  FROM (FROM raw.bank_csv_transactions UNION ALL BY NAME SELECT NULL::VARCHAR[] AS cells WHERE false)
), reread AS (
  -- An earlier reading of a row (see rereading.ts): the same day and size, and a text made of nothing but its cells.
  SELECT earlier.stored
  FROM parts AS earlier JOIN parts AS later ON later.date = earlier.date AND abs(later.amount) = abs(earlier.amount)
  WHERE earlier.cells IS NULL AND earlier.bank_id IS NULL AND later.cells IS NOT NULL
    AND earlier.row_currency IN ('', later.currency)
    AND (earlier.account = later.account
      OR (earlier.account = 'bank' AND list_contains(later.cells, later.account))
      OR (later.account = 'bank' AND list_contains(later.cells, earlier.account)))
    AND trim(list_reduce(
      later.cells, lambda rest, cell: replace(rest, ' ' || cell || ' ', ' '), ' ' || earlier.text || ' '
    )) = ''
  GROUP BY earlier.stored, earlier.occurrence HAVING earlier.occurrence <= count(*)
), newest AS (
  -- A bank may reword a transaction between two exports.
  FROM parts ANTI JOIN reread USING (stored)
  QUALIFY bank_id IS NULL OR _time = max(_time) OVER (PARTITION BY account, date, amount, row_currency, bank_id, occurrence)
), numbered AS (
  SELECT *, if(bank_id IS NULL, occurrence, row_number() OVER (
    PARTITION BY account, date, amount, text, row_currency, bank_id IS NULL ORDER BY bank_id, occurrence
  )) AS place
  FROM newest
)
SELECT
  md5(to_json([account, date::VARCHAR, amount::VARCHAR, text, row_currency, place::VARCHAR])::VARCHAR) AS id,
  date, amount, currency, payee, notes, category, account, _device AS source_device
FROM numbered
-- The same statement may have come with ids and without.
QUALIFY row_number() OVER (PARTITION BY account, date, amount, text, row_currency, place ORDER BY _time DESC, bank_id) = 1
