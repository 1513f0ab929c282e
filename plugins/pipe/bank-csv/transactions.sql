-- The raw key was fixed before banks' ids were read, so an id is the second line of `text`.
WITH parts AS (
  SELECT * REPLACE (split_part(text, chr(10), 1) AS text), nullif(split_part(text, chr(10), 2), '') AS bank_id
  FROM raw.bank_csv_transactions
), newest AS (
  -- A bank may reword a transaction between two exports.
  FROM parts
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
