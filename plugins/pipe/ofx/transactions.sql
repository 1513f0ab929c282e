-- Banks both correct a transaction under its id and use an id again for another one. A later row replaces
-- an earlier one only if they agree in more than the id; short ids are counters that restart in each file.
SELECT
  md5(to_json([account_id, account_type, fitid, text, date::VARCHAR, amount::VARCHAR, occurrence::VARCHAR])::VARCHAR) AS id,
  date, amount, currency, payee, notes, NULL::VARCHAR AS category, account, _device AS source_device
FROM raw.ofx_transactions AS earlier
WHERE NOT earlier.is_deletion AND NOT EXISTS (
  SELECT 1 FROM raw.ofx_transactions AS correction
  WHERE correction.account_id = earlier.account_id AND correction.account_type = earlier.account_type
    AND correction.corrects_fitid = earlier.fitid
    AND earlier.corrects_fitid IS DISTINCT FROM earlier.fitid
) AND (earlier.shares_fitid OR NOT EXISTS (
  SELECT 1 FROM raw.ofx_transactions AS later
  WHERE later.account_id = earlier.account_id AND later.account_type = earlier.account_type
    AND later.fitid = earlier.fitid AND NOT later.shares_fitid AND later._time > earlier._time
    AND abs(later.date - earlier.date) <= CASE WHEN length(earlier.fitid) > 3 THEN 5 ELSE 0 END
    AND (later.amount = earlier.amount OR later.payee = earlier.payee)
))
-- Rows stored before texts were normalised may spell an accent as two characters.
QUALIFY row_number() OVER (
  PARTITION BY account_id, account_type, fitid, nfc_normalize(text), date, amount, occurrence ORDER BY _time DESC, text
) = 1
