-- A workout counts once: it gives way to a preferred source's that covers more than half of it.
WITH ranked AS (
  SELECT workout.*, coalesce(rank, 2147483647) AS rank,
    epoch(start_at) AS from_s, epoch(start_at) + coalesce(duration_s, 0) AS to_s
  FROM metrics.workouts_all AS workout
  LEFT JOIN config.source_order USING (source)
)
SELECT * EXCLUDE (rank, from_s, to_s) FROM ranked AS workout
WHERE NOT EXISTS (
  SELECT 1 FROM ranked AS other
  WHERE other.from_s < workout.to_s AND other.to_s > workout.from_s
    AND (other.rank, other.source) < (workout.rank, workout.source)
    AND least(other.to_s, workout.to_s) - greatest(other.from_s, workout.from_s)
      > workout.duration_s / 2
)
