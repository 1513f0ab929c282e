-- One source gives a day's number, so nothing is counted twice. What the person typed comes first.
SELECT daily.* FROM metrics.daily_all AS daily
LEFT JOIN config.source_order USING (source)
WHERE value IS NOT NULL
QUALIFY row_number() OVER (PARTITION BY date, metric ORDER BY source <> 'manual', rank NULLS LAST, source) = 1
