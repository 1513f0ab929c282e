-- Unusual charges of the last 60 days, each against the year before it.
WITH charges AS (
  SELECT date, coalesce(currency, 'unknown currency') AS series, -amount::DOUBLE AS value,
    coalesce(nullif(payee, ''), nullif(category, '')) AS paid_to, today
  FROM metrics.transactions, given
  WHERE amount < 0 AND date BETWEEN today - 425 AND today
),
compared AS (
  SELECT *,
    count() OVER everywhere AS charges, median(value) OVER everywhere AS usual,
    quantile_cont(value, 0.95) OVER everywhere AS large,
    if(paid_to IS NULL, 0, count() OVER there) AS charges_there, max(value) OVER there AS largest_there
  FROM charges
  WINDOW everywhere AS (
      PARTITION BY series ORDER BY date RANGE BETWEEN INTERVAL 365 DAYS PRECEDING AND INTERVAL 1 DAY PRECEDING
    ),
    there AS (
      PARTITION BY series, lower(paid_to)
      ORDER BY date RANGE BETWEEN INTERVAL 365 DAYS PRECEDING AND INTERVAL 1 DAY PRECEDING
    )
)
SELECT date, series, value,
  format('A charge of {:,.2f} {}{} is ', value, series, coalesce(' (' || paid_to || ')', '')) || CASE
    WHEN charges_there >= 3 AND value > 2.5 * largest_there AND value > 2 * usual THEN format(
      '{:.1f} times the largest of the {} like it in the year before.', value / largest_there, charges_there
    )
    -- Rent is large, but it was as large last month.
    WHEN charges >= 15 AND value > 3 * large AND value > 1.5 * coalesce(largest_there, 0) THEN format(
      '{:.0f} times your usual charge of {:,.2f}.', value / usual, usual
    )
  END AS reason
FROM compared
WHERE date >= today - 60 AND reason IS NOT NULL
