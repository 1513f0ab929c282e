SELECT
  md5(to_json([account_id, date::VARCHAR, amount::VARCHAR, text, occurrence::VARCHAR])::VARCHAR) AS id,
  date, amount, currency, payee, notes, category, account, _device AS source_device
FROM raw.qif_transactions
