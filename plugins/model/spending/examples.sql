-- A row for each week from a Monday, and one for the 7 days from tomorrow.
WITH flows AS (
  SELECT date, coalesce(currency, 'unknown currency') AS series,
    sum(greatest(-amount, 0))::DOUBLE AS spent, sum(greatest(amount, 0))::DOUBLE AS received,
    max(-amount)::DOUBLE AS largest, arg_max(coalesce(nullif(payee, ''), category), -amount) AS largest_to
  FROM metrics.transactions, given
  WHERE date <= today AND amount IS NOT NULL
  GROUP BY ALL
),
-- Over 35 days with no transaction at all is a hole in the records, not a time of spending nothing.
spans AS (
  SELECT date AS opened, lead(date) OVER (ORDER BY date) AS closed FROM (SELECT DISTINCT date FROM flows)
),
calendar AS (
  SELECT opened, closed, opened + unnest(range(least(coalesce(closed, today + 1) - opened, 36)))::INTEGER AS date
  FROM spans, given
),
days AS (
  SELECT series, date, opened, closed, coalesce(spent, 0) AS spent, coalesce(received, 0) AS received,
    largest, largest_to
  FROM calendar
  JOIN (SELECT series, min(date) AS began FROM flows GROUP BY series) ON date >= began
  LEFT JOIN flows USING (series, date)
),
starts AS (
  SELECT start, history_days,
    (start - INTERVAL 1 MONTH)::DATE AS month_1, (start - INTERVAL 2 MONTH)::DATE AS month_2,
    greatest((start - INTERVAL 3 MONTH)::DATE, start - 90) AS month_3
  FROM (SELECT date AS start FROM calendar WHERE isodow(date) = 1 UNION SELECT today + 1 FROM given), given
),
outcomes AS (
  SELECT series, start, sum(spent) AS target, max(largest) AS largest, arg_max(largest_to, largest) AS largest_to
  FROM starts JOIN days ON date >= start AND date < start + 7
  WHERE date = opened OR closed - opened <= 35
  GROUP BY ALL HAVING count() = 7
),
-- Whether a silence is a hole is judged as it could have been on the day.
history AS (
  SELECT series, start, month_1, month_2, month_3, date, spent, received, start - date AS age,
    coalesce(closed < start, false) AS is_over, least(closed, start) - opened AS silence
  FROM starts JOIN days ON date < start AND date >= start - history_days
  WHERE date = opened OR silence <= 35
),
weeks AS (
  SELECT series, start, median(total) AS median_week, stddev_pop(total) AS spread
  FROM (SELECT series, start, sum(spent) AS total FROM history GROUP BY series, start, (age - 1) // 7 HAVING count() = 7)
  GROUP BY ALL
),
seen AS (
  SELECT series, start, count() AS known_days, 7 * avg(spent) AS mean_week, 7 * avg(received) AS mean_received,
    7 * avg(spent) FILTER (age <= 7) AS week_1,
    7 * avg(spent) FILTER (age <= 28) AS four_weeks,
    7 * avg(received) FILTER (age <= 7) AS received_1,
    list_median([
      7 * avg(received) FILTER (date - month_1 BETWEEN 0 AND 6),
      7 * avg(received) FILTER (date - month_2 BETWEEN 0 AND 6),
      7 * avg(received) FILTER (date - month_3 BETWEEN 0 AND 6)
    ]) AS received_then,
    -- How far the balance stands above its own mean.
    sum(received - spent) - sum((received - spent) * age) / max(age) AS surplus,
    sum((received - spent) * (1 - age / 30)) FILTER (age <= 30) AS recent_surplus,
    [
      7 * avg(spent) FILTER (date - month_1 BETWEEN 0 AND 6),
      7 * avg(spent) FILTER (date - month_2 BETWEEN 0 AND 6),
      7 * avg(spent) FILTER (date - month_3 BETWEEN 0 AND 6)
    ] AS months,
    -- Records are stale once they have been silent for longer than is usual for this person.
    max(silence) FILTER (NOT is_over) <= 7 + coalesce(max(silence) FILTER (is_over), 0) AS is_fresh
  FROM history GROUP BY series, start
),
-- A short past may not have met the large bills yet, so its income says how large they could be.
scaled AS (
  SELECT *, coalesce(list_median(months), median_week) AS past_months,
    (mean_week + spread + greatest(0, mean_received - mean_week) * greatest(0, 1 - known_days / 90)) / 2 AS scale
  FROM seen JOIN weeks USING (series, start) WHERE mean_week > 0
),
-- Where three months agree, these days hold standing orders, `below` and `above` are 0, and little is left to learn.
parts AS (
  SELECT *, if(list_count(months) = 3, 1, 0) AS settled, past_months / scale AS level,
    (past_months - list_min(months)) / scale AS below, asinh((list_max(months) - past_months) / scale) AS above,
    tanh(surplus / scale) AS balance, tanh(recent_surplus / scale) AS rising,
    tanh((received_then - mean_received) / scale) AS pay_due, tanh((received_1 - mean_received) / scale) AS just_paid
  FROM scaled
)
SELECT start AS date, series, target, scale, known_days >= 21 AND is_fresh AS ready,
  format('The largest charge was {:,.2f}{}.', largest, coalesce(' (' || largest_to || ')', '')) AS detail,
  past_months, median_week, mean_week,
  coalesce(week_1, mean_week) AS last_week,
  coalesce(four_weeks, mean_week) AS last_four_weeks,
  coalesce(months[1], mean_week) AS last_month,
  settled * below AS below_usual,
  settled * above AS above_usual,
  settled * greatest(0, level - 2) AS peak,
  settled * level * balance / 2 AS level_balance,
  settled * level * rising / 2 AS level_rising,
  settled * below * balance AS below_balance,
  settled * below * rising AS below_rising,
  settled * below * pay_due AS below_pay_due,
  settled * below * just_paid AS below_just_paid,
  settled * above * balance AS above_balance,
  settled * above * rising AS above_rising,
  settled * above * pay_due AS above_pay_due,
  settled * above * just_paid AS above_just_paid,
  (1 - settled) * (median_week - past_months) / scale / 2 AS early_gap,
  (1 - settled) * greatest(0, level - 1) / 2 AS early_peak,
  (1 - settled) * level * balance / 2 AS early_balance
FROM parts LEFT JOIN outcomes USING (series, start)
