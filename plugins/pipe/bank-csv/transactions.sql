SELECT
  md5(to_json([account, date::VARCHAR, amount::VARCHAR, text, row_currency, occurrence::VARCHAR])::VARCHAR) AS id,
  date, amount, currency, payee, notes, category, account, _device AS source_device
FROM raw.bank_csv_transactions
