-- One source gives a day's number, so nothing is counted twice.
WITH hidden AS (
  SELECT row_source, TRY_CAST(split_part(row_id, '/', 1) AS DATE) AS date, split_part(row_id, '/', 2) AS metric
  FROM canonical.daily_corrections WHERE field = 'hidden'
),
shown AS (
  SELECT * FROM metrics.daily_all AS daily
  ANTI JOIN hidden ON hidden.date = daily.date AND hidden.metric = daily.metric
    AND (row_source = daily.source OR (row_source = '*' AND daily.source <> 'manual'))
  WHERE value IS NOT NULL
),
chosen AS (
  SELECT date, metric, arg_min({'value': value, 'source': source, 'device': source_device}, place) AS best,
    count(*) AS sources
  FROM shown JOIN metrics.fitness_source_order USING (source)
  GROUP BY date, metric
)
SELECT date, metric, best.value AS value, best.source AS source, best.device AS source_device,
  (best.source = 'manual' AND sources > 1) OR hidden.date IS NOT NULL AS corrected
FROM chosen LEFT JOIN (SELECT DISTINCT date, metric FROM hidden) AS hidden USING (date, metric)
