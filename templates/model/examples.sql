-- Tomorrow's steps. `given` has `today` and `history_days`. A row may draw only on the days before its date.
WITH days AS (
  SELECT date, value AS target FROM metrics.daily, given WHERE metric = 'steps' AND value > 0 AND date < today
  UNION ALL
  SELECT today + 1, NULL FROM given
),
seen AS (
  SELECT date, target,
    avg(target) OVER history AS running_mean,
    median(target) OVER history AS middle,
    1000 + stddev_pop(target) OVER history AS scale,
    count(target) OVER (ORDER BY date RANGE BETWEEN INTERVAL 7 DAYS PRECEDING AND INTERVAL 1 DAY PRECEDING) AS recent
  FROM days, given
  WINDOW history AS (ORDER BY date RANGE BETWEEN to_days(history_days) PRECEDING AND INTERVAL 1 DAY PRECEDING)
)
SELECT date, target, scale, recent >= 3 AS ready, running_mean,
  (middle - running_mean) / scale AS median_gap,
  isodow(date) = 6 AS saturday,
  isodow(date) = 7 AS sunday
FROM seen
