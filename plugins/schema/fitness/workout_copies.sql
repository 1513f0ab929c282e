-- Every source's workout, with the one that stands for it. docs/overlap.md states the rules in words.
WITH RECURSIVE ranked AS MATERIALIZED (
  SELECT source, id, sport, nullif(distance_m, 0) AS distance_m,
    coalesce(nullif(duration_s, 0), nullif(elapsed_s, 0)) AS active_s,
    nullif(greatest(duration_s, elapsed_s), 0) AS span_s,
    epoch_ms(start_at) / 1000 AS from_s, from_s + coalesce(span_s, 0) AS to_s,
    coalesce(sport IN ('other', 'multisport', 'fitness_equipment'), true) AS is_vague,
    -- A triathlon's legs say more than the whole does.
    row_number() OVER (
      ORDER BY sport IS NOT DISTINCT FROM 'multisport', place, distance_m IS NULL, avg_hr IS NULL, duration_s DESC, id
    ) AS turn
  FROM metrics.workouts_all JOIN metrics.fitness_source_order USING (source)
),
-- Joining on the days that a workout touches, 60 at most, keeps the work linear.
spread AS MATERIALIZED (
  SELECT *, floor(from_s / 86400)::BIGINT AS first_day,
    unnest(range(first_day, first_day + least(floor((to_s + 120) / 86400) - first_day + 1, 60)::BIGINT)) AS day
  FROM ranked WHERE to_s >= from_s
),
near AS (
  SELECT worse.turn AS loser, better.turn AS winner, better.source AS winner_source, worse.active_s,
    worse.sport = 'multisport' AS is_multisport,
    worse.source = better.source AS same_source,
    worse.sport = better.sport OR worse.is_vague OR better.is_vague AS sports_agree,
    abs(worse.from_s - better.from_s) AS apart_s,
    greatest(0, least(worse.to_s, better.to_s) - greatest(worse.from_s, better.from_s)) AS shared_s,
    least(worse.span_s, better.span_s) AS shorter_s, greatest(worse.span_s, better.span_s) AS longer_s,
    -- Each is null where either side lacks the measure.
    least(worse.active_s / better.active_s, better.active_s / worse.active_s) AS time_ratio,
    least(worse.distance_m / better.distance_m, better.distance_m / worse.distance_m) AS distance_ratio
  FROM spread AS worse JOIN spread AS better USING (day)
  WHERE day = greatest(worse.first_day, better.first_day) AND better.turn < worse.turn
    AND greatest(worse.from_s, better.from_s) <= least(worse.to_s, better.to_s) + 120
),
judged AS MATERIALIZED (
  SELECT *,
    -- The same stretch of time. One source that names two sports means two workouts.
    time_ratio IS NOT NULL AND shared_s > longer_s / 2 AND (sports_agree OR NOT same_source) AS coincides,
    -- The same start, where one counts the pauses and the other does not, or one has no duration.
    sports_agree AND apart_s <= 120 AND coalesce(distance_ratio > 0.75, time_ratio > 0.1, true)
      AND (NOT same_source OR time_ratio IS NULL OR shared_s > shorter_s / 2) AS starts_alike,
    sports_agree AND NOT same_source AND shared_s > shorter_s / 2 AS nests
  FROM near
),
nested AS (SELECT loser, winner_source, sum(shared_s) AS nested_s FROM judged WHERE nests GROUP BY ALL),
pairs AS MATERIALIZED (
  SELECT loser, winner, shared_s, apart_s,
    NOT is_multisport AND coalesce(time_ratio > 0.8 OR shorter_s > 0.8 * longer_s OR distance_ratio > 0.9
      OR time_ratio IS NULL, false) AS is_whole
  FROM judged LEFT JOIN nested USING (loser, winner_source)
  -- A workout also gives way to a longer one that holds it, or to parts that together make up most of it.
  WHERE ((coincides OR starts_alike) AND (is_multisport IS NOT TRUE OR time_ratio > 0.8))
    OR (nests AND nested_s > active_s * if(is_multisport, 0.8, 0.5))
),
-- Only a workout that stands can take another's place. Each round settles those that lose to an unbeaten one.
unsettled (round, loser, winner) AS (
  SELECT 0, loser, winner FROM pairs
  UNION ALL (
    WITH beaten AS (SELECT loser FROM unsettled WHERE winner NOT IN (SELECT loser FROM unsettled))
    SELECT round + 1, loser, winner FROM unsettled
    WHERE loser NOT IN (FROM beaten) AND winner NOT IN (FROM beaten)
  )
),
given_way AS (
  SELECT pair.loser FROM unsettled AS pair
  ANTI JOIN unsettled AS other ON other.round = pair.round AND other.loser = pair.winner
),
replaced AS (
  SELECT loser, min({'unshared': -shared_s, 'apart': apart_s, 'winner': winner, 'is_whole': is_whole}) AS closest
  FROM pairs WHERE winner NOT IN (FROM given_way) GROUP BY loser
)
SELECT workout.source, workout.id, standing.source AS standing_source, standing.id AS standing_id,
  workout.turn AS preference, loser IS NULL OR closest.is_whole IS TRUE AS is_whole
FROM ranked AS workout
LEFT JOIN replaced ON loser = workout.turn
JOIN ranked AS standing ON standing.turn = coalesce(closest.winner, workout.turn)
