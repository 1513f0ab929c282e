SELECT id, date, amount, currency, payee, notes, category, account, source, source_device
FROM canonical.transactions
