-- 1,334 workouts from each of three sources, with a track; 10,000 transactions from each of two, one in ten of them
-- a day apart; 100,000 daily values from two sources; 50 rules and 500 corrections.
INSERT INTO canonical.workouts (source, id, start_at, date, sport, duration_s, distance_m, avg_hr)
SELECT source, n, make_timestamp((1451635200 + n * 236000 + late) * 1000000), DATE '2016-01-01' + (n * 2.73)::INTEGER,
  'running', 3000 + late * 5, 9000, if(source = 'gpx', 150, NULL)
FROM range(1334) AS numbers (n), (VALUES ('fit', 0), ('strava', 20), ('gpx', 60)) AS sources (source, late);

INSERT INTO canonical.workout_tracks
SELECT source, id, true, true, points, points, points, points, points, NULL
FROM (SELECT *, list_transform(range(300), lambda n: (n * 10 + id::INTEGER / 10000)::VARCHAR) AS points FROM canonical.workouts)
WHERE source = 'gpx';

INSERT INTO canonical.transactions (source, id, date, amount, currency, payee, account)
SELECT source, md5(source || n), DATE '2016-01-01' + (n * 0.365)::INTEGER + (source = 'ofx' AND n % 10 = 0)::INTEGER,
  -(n % 997) / 10, 'EUR', 'Shop ' || n % 2000, 'account ' || n % 2
FROM range(10000) AS numbers (n), (VALUES ('ofx'), ('bank-csv')) AS sources (source);

INSERT INTO canonical.category_rules SELECT 'manual', 'shop 1' || n, 'Category ' || n FROM range(50) AS numbers (n);
INSERT INTO canonical.transaction_corrections
SELECT 'manual', 'bank-csv', md5('bank-csv' || n), 'category', 'Mine', '2026-01-01' FROM range(500) AS numbers (n);

INSERT INTO canonical.daily (source, date, metric, value)
SELECT source, DATE '2016-01-01' + (n // 14)::INTEGER, 'm' || n % 14, n
FROM range(50000) AS numbers (n), (VALUES ('garmin'), ('apple-health')) AS sources (source);
