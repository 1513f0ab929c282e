-- A row is a day and one outcome. Sleep and bedtime are dated by the morning after, so they move back a day.
WITH daily AS (
  SELECT date, metric, value FROM metrics.daily, given WHERE date <= today AND isfinite(value)
),
moods AS (
  SELECT date, coalesce(max(value), avg(mood)) AS mood
  FROM (SELECT date, value FROM daily WHERE metric = 'mood')
  FULL JOIN (SELECT date, mood FROM metrics.journal, given WHERE date <= today AND isfinite(mood)) USING (date)
  GROUP BY date
),
outcomes AS (
  SELECT date - 1 AS date, 'sleep' AS series, value AS target FROM daily
  WHERE metric = 'asleep_min' AND value > 0 AND value <= 1440
  UNION ALL
  SELECT date, 'mood', mood FROM moods
  UNION ALL
  SELECT date - 1, 'next_mood', mood FROM moods
),
-- Today's steps are still being counted, and no steps at all is a tracker in a drawer.
steps AS (SELECT date, value / 2000 AS steps FROM daily, given WHERE metric = 'steps' AND value > 0 AND date < today),
bedtimes AS (SELECT date - 1 AS date, -value / 60 AS hours_early FROM daily WHERE metric = 'bedtime'),
workouts AS (SELECT DISTINCT date AS worked_out FROM metrics.workouts),
-- A day is one of rest only while workouts are being recorded: up to four weeks after one.
days AS (
  SELECT outcomes.*, CASE WHEN date - worked_out <= 28 THEN (date = worked_out)::INTEGER END AS workout
  FROM outcomes ASOF LEFT JOIN workouts ON date >= worked_out
)
SELECT date, series, target, true AS ready,
  if(series = 'sleep', steps, NULL) AS steps_sleep,
  if(series = 'sleep', workout, NULL) AS workout_sleep,
  if(series = 'sleep', hours_early, NULL) AS bedtime_sleep,
  if(series = 'mood', steps, NULL) AS steps_mood,
  if(series = 'mood', workout, NULL) AS workout_mood,
  if(series = 'next_mood', steps, NULL) AS steps_next_mood,
  if(series = 'next_mood', workout, NULL) AS workout_next_mood,
  if(series = 'next_mood', hours_early, NULL) AS bedtime_next_mood
FROM days LEFT JOIN steps USING (date) LEFT JOIN bedtimes USING (date) CROSS JOIN given
QUALIFY date > max(date) OVER (PARTITION BY series) - history_days
