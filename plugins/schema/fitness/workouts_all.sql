-- Sports take the names of the FIT profile. `source_sport` is what the pipe gave.
WITH synonyms AS (
  SELECT sport, unnest(string_split(words, ' ')) AS word FROM (VALUES
    ('running', 'run trail_run trail_running treadmill treadmill_running virtual_run jogging'),
    ('cycling', 'ride bike biking road_biking mountain_biking indoor_cycling virtual_ride hand_cycling'),
    ('walking', 'walk'),
    ('hiking', 'hike'),
    ('swimming', 'swim lap_swimming open_water_swimming'),
    ('multisport', 'swim_bike_run multi_sport triathlon'),
    ('alpine_skiing', 'downhill_skiing skiing'),
    ('hiit', 'high_intensity_interval_training'),
    ('strength_training', 'traditional_strength_training functional_strength_training weight_training'),
    ('training', 'cross_training core_training workout'),
    ('cardio_training', 'mixed_cardio mixed_metabolic_cardio_training step_training cardio'),
    ('stair_climbing', 'stairs floor_climbing'),
    ('rock_climbing', 'climbing bouldering'),
    ('dance', 'cardio_dance social_dance dance_inspired_training dancing'),
    ('flexibility', 'cooldown preparation_and_recovery mobility stretching'),
    ('meditation', 'mind_and_body'),
    ('mixed_martial_arts', 'martial_arts kickboxing'),
    ('horseback_riding', 'equestrian_sports'),
    ('paddling', 'paddle_sports'),
    ('surfing', 'surfing_sports'),
    ('water_sport', 'water_sports water_fitness'),
    ('winter_sport', 'snow_sports'),
    ('diving', 'underwater_diving'),
    ('disc_golf', 'disc_sports'),
    ('hockey', 'ice_hockey field_hockey'),
    ('video_gaming', 'fitness_gaming'),
    ('wheelchair_push_walk', 'wheelchair_walk_pace'),
    ('wheelchair_push_run', 'wheelchair_run_pace'),
    ('other', 'generic uncategorized unknown')
  ) AS listed (sport, words)
),
spelled AS (SELECT *, replace(lower(trim(sport)), ' ', '_') AS word FROM canonical.workouts)
SELECT id, start_at, date, coalesce(synonyms.sport, word) AS sport, duration_s, distance_m, source, source_device,
  name, elapsed_s, avg_hr, max_hr, calories_kcal, ascent_m, spelled.sport AS source_sport
FROM spelled LEFT JOIN synonyms USING (word)
