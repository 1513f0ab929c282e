SELECT
  md5(to_json([account_id, row_currency, reference, text, date::VARCHAR, amount::VARCHAR, occurrence::VARCHAR])::VARCHAR) AS id,
  date, amount, currency, payee, notes, NULL::VARCHAR AS category, account, _device AS source_device
FROM raw.camt_transactions
