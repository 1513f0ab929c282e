-- Lunch Money counts money out as positive. A refund is negative there, and so positive here.
SELECT
  entry.id::VARCHAR AS id, entry.date, -entry.amount AS amount, upper(entry.currency) AS currency,
  nullif(entry.payee, '') AS payee, nullif(entry.notes, '') AS notes, category.name AS category,
  coalesce(nullif(account.display_name, ''), account.name) AS account, entry._device AS source_device
FROM raw.lunchmoney_transactions AS entry
LEFT JOIN raw.lunchmoney_categories AS category ON category.id = entry.category_id
LEFT JOIN raw.lunchmoney_accounts AS account
  ON account.kind = if(entry.plaid_account_id IS NULL, 'manual', 'plaid')
  AND account.id = coalesce(entry.plaid_account_id, entry.manual_account_id)
