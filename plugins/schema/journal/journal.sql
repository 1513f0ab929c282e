SELECT * FROM metrics.journal_all
