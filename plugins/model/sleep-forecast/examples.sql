-- A night is dated by the morning on which it ends, so tonight is tomorrow's row.
WITH nights AS (
  SELECT date, value AS target FROM metrics.daily, given
  WHERE metric = 'asleep_min' AND value > 0 AND value <= 1440 AND date <= today
  UNION ALL
  SELECT today + 1, NULL FROM given
),
numbered AS (
  SELECT date, target, history_days, date - DATE '1970-01-01' AS day, isodow(date) AS weekday FROM nights, given
),
-- Every frame ends the day before its row, and counts days, not rows: a gap is nights that are not known.
seen AS (
  SELECT date, target, weekday,
    count(target) OVER history AS nights,
    avg(target) OVER history AS running_mean,
    median(target) OVER history AS middle,
    var_pop(target) OVER history AS variance,
    count(target) OVER same_kind AS kind_nights,
    avg(target) OVER same_kind AS kind_mean,
    count(target) OVER same_weekday AS weekday_nights,
    avg(target) OVER same_weekday AS weekday_mean,
    count(target) OVER fortnight AS recent_nights,
    avg(target) OVER fortnight AS recent_mean,
    count(target) OVER (ORDER BY day RANGE BETWEEN 7 PRECEDING AND 1 PRECEDING) >= 3 AS ready
  FROM numbered
  WINDOW history AS (ORDER BY day RANGE BETWEEN history_days PRECEDING AND 1 PRECEDING),
    same_kind AS (PARTITION BY weekday >= 6 ORDER BY day RANGE BETWEEN history_days PRECEDING AND 1 PRECEDING),
    same_weekday AS (PARTITION BY weekday ORDER BY day RANGE BETWEEN history_days PRECEDING AND 1 PRECEDING),
    fortnight AS (ORDER BY day RANGE BETWEEN least(14, history_days) PRECEDING AND 1 PRECEDING)
),
-- The spread of a few nights is unreliable, so six nights of a typical 80 minutes are added to it.
scaled AS (
  SELECT *, sqrt((nights * variance + 6 * 80 * 80) / (nights + 5) * (1 + 0.5 / nights)) AS scale
  FROM seen WHERE nights > 0
)
SELECT date, target, ready, scale, running_mean,
  3 * (middle - running_mean) / scale AS median_gap,
  8 * (420 - running_mean) / (nights + 3) / scale AS toward_typical,
  4 * (kind_mean - running_mean) * kind_nights / (kind_nights + 4) / scale AS own_weekend,
  4 * (weekday_mean - running_mean) * weekday_nights / (weekday_nights + 6) / scale AS own_weekday,
  4 * (recent_mean - running_mean) * recent_nights / (recent_nights + 4) / scale AS recent_shift,
  2 * (weekday = 6)::INTEGER AS saturday,
  2 * (weekday = 7)::INTEGER AS sunday
FROM scaled
