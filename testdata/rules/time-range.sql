-- name: shifted by a month that is cut short
SELECT id FROM moments WHERE plain + interval '1 month' = '2023-02-28 12:00';
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.plain >= CASE WHEN '1 month'::interval BETWEEN '-100 years'::interval
  AND '100 years'::interval AND pg_catalog.date_trunc('day', '1 month'::interval) BETWEEN '-100 years'::interval
  AND '100 years'::interval AND pg_catalog.date_trunc('month', '1 month'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN CASE WHEN '2023-02-28 12:00'::timestamp BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-02-28 12:00'::timestamp ELSE '-infinity'::date END - '1 month'::interval - CASE WHEN
  pg_catalog.date_trunc('month', '1 month'::interval) = '0'::interval AND '1 month'::interval BETWEEN '-2 years'::interval
  AND '2 years'::interval AND pg_catalog.date_trunc('day', '1 month'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE '-infinity' END
  AND moments.plain <= CASE WHEN '1 month'::interval BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('day', '1 month'::interval) BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('month', '1 month'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN CASE WHEN '2023-02-28 12:00'::timestamp BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-02-28 12:00'::timestamp ELSE 'infinity'::date END - '1 month'::interval + CASE WHEN
  pg_catalog.date_trunc('month', '1 month'::interval) = '0'::interval AND '1 month'::interval BETWEEN '-2 years'::interval
  AND '2 years'::interval AND pg_catalog.date_trunc('day', '1 month'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE 'infinity' END
  AND moments.plain + '1 month'::interval = '2023-02-28 12:00';

-- name: shifted back
-- args: [2]
SELECT id FROM moments WHERE now() > zoned - $1 * interval '1 day';
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.zoned <= CASE WHEN $1 * '1 day'::interval BETWEEN '-100 years'::interval
  AND '100 years'::interval AND pg_catalog.date_trunc('day', $1 * '1 day'::interval) BETWEEN '-100 years'::interval
  AND '100 years'::interval AND pg_catalog.date_trunc('month', $1 * '1 day'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN CASE WHEN now() BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN now() ELSE 'infinity'::date END + $1 * '1 day'::interval + CASE WHEN pg_catalog.date_trunc('month',
  $1 * '1 day'::interval) = '0'::interval AND $1 * '1 day'::interval BETWEEN '-2 years'::interval AND '2 years'::interval
  AND pg_catalog.date_trunc('day', $1 * '1 day'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE 'infinity' END
  AND now() > moments.zoned - $1 * '1 day'::interval;

-- name: an age
SELECT id FROM moments WHERE isfinite(day) AND timestamptz '2024-01-31 12:00-05' - zoned > interval '1 year';
-- becomes: time-range
SELECT moments.id FROM moments WHERE isfinite(moments.day)
  AND moments.zoned <= CASE WHEN '1 year'::interval BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('day', '1 year'::interval) BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('month', '1 year'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN CASE WHEN '2024-01-31 12:00-05'::timestamptz BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2024-01-31 12:00-05'::timestamptz ELSE 'infinity'::date END - '1 year'::interval + CASE WHEN
  pg_catalog.date_trunc('month', '1 year'::interval) = '0'::interval AND '1 year'::interval BETWEEN '-2 years'::interval
  AND '2 years'::interval AND pg_catalog.date_trunc('day', '1 year'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE 'infinity' END
  AND '2024-01-31 12:00-05'::timestamptz - moments.zoned > '1 year'::interval;

-- name: a difference
SELECT id FROM moments WHERE isfinite(day) AND plain - timestamp '2023-01-01' BETWEEN '1 month' AND '2 months';
-- becomes: time-range
SELECT moments.id FROM moments WHERE isfinite(moments.day)
  AND moments.plain >= CASE WHEN '1 month'::interval BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('day', '1 month'::interval) BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('month', '1 month'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN CASE WHEN '2023-01-01'::timestamp BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-01-01'::timestamp ELSE '-infinity'::date END + '1 month'::interval - CASE WHEN
  pg_catalog.date_trunc('month', '1 month'::interval) = '0'::interval AND '1 month'::interval BETWEEN '-2 years'::interval
  AND '2 years'::interval AND pg_catalog.date_trunc('day', '1 month'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE '-infinity' END
  AND moments.plain <= CASE WHEN '2 months'::interval BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('day', '2 months'::interval) BETWEEN '-100 years'::interval AND '100 years'::interval
  AND pg_catalog.date_trunc('month', '2 months'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN CASE WHEN '2023-01-01'::timestamp BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-01-01'::timestamp ELSE 'infinity'::date END + '2 months'::interval + CASE WHEN
  pg_catalog.date_trunc('month', '2 months'::interval) = '0'::interval AND '2 months'::interval BETWEEN '-2 years'::interval
  AND '2 years'::interval AND pg_catalog.date_trunc('day', '2 months'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE 'infinity' END
  AND moments.plain - '2023-01-01'::timestamp BETWEEN '1 month' AND '2 months';

-- name: a span that would leave the calendar
SELECT id FROM moments WHERE day + interval '9000 years' > current_date;
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.day >= CASE WHEN '9000 years'::interval BETWEEN '-100 years'::interval
  AND '100 years'::interval AND pg_catalog.date_trunc('day', '9000 years'::interval) BETWEEN '-100 years'::interval
  AND '100 years'::interval AND pg_catalog.date_trunc('month', '9000 years'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN CASE WHEN current_date BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN current_date ELSE '-infinity'::date END - '9000 years'::interval - CASE WHEN
  pg_catalog.date_trunc('month', '9000 years'::interval) = '0'::interval
  AND '9000 years'::interval BETWEEN '-2 years'::interval AND '2 years'::interval
  AND pg_catalog.date_trunc('day', '9000 years'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE '-infinity' END
  AND moments.day + '9000 years'::interval > current_date;

-- name: a day
SELECT id FROM moments WHERE zoned::date = '2023-11-05';
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.zoned >= CASE WHEN '2023-11-05'::date BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-11-05'::date ELSE '-infinity'::date END - '27 hours'::interval
  AND moments.zoned <= CASE WHEN '2023-11-05'::date BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-11-05'::date ELSE 'infinity'::date END + '27 hours'::interval + '1 day'::interval
  AND moments.zoned::date = '2023-11-05';

-- name: a day by its function
-- args: ["2023-01-31"]
SELECT id FROM moments WHERE date(plain) <= $1;
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.plain <= CASE WHEN $1::date BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN $1::date ELSE 'infinity'::date END + '27 hours'::interval + '1 day'::interval
  AND date(moments.plain) <= $1;

-- name: a month
SELECT id FROM moments WHERE date_trunc('month', plain)::date = '2023-01-01';
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.plain >= CASE WHEN '2023-01-01'::date BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-01-01'::date ELSE '-infinity'::date END - '27 hours'::interval
  AND moments.plain <= CASE WHEN '2023-01-01'::date BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-01-01'::date ELSE 'infinity'::date END + '27 hours'::interval + '1 day'::interval + '31
  days'::interval AND date_trunc('month', moments.plain)::date = '2023-01-01';

-- name: a date beyond all timestamps
SELECT id FROM moments WHERE plain::date < '5000000-01-01';
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.plain <= CASE WHEN '5000000-01-01'::date BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '5000000-01-01'::date ELSE 'infinity'::date END + '27 hours'::interval + '1 day'::interval
  AND moments.plain::date < '5000000-01-01';

-- name: infinity
SELECT id FROM moments WHERE date_trunc('year', zoned) = 'infinity';
-- becomes: time-range
SELECT moments.id FROM moments WHERE moments.zoned >= CASE WHEN 'infinity'::timestamptz BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN 'infinity'::timestamptz ELSE '-infinity'::date END - '27 hours'::interval
  AND moments.zoned <= CASE WHEN 'infinity'::timestamptz BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN 'infinity'::timestamptz ELSE 'infinity'::date END + '27 hours'::interval + '366 days'::interval
  AND date_trunc('year', moments.zoned) = 'infinity';

-- name: a range is there already
-- stays:
SELECT id FROM moments WHERE plain::date > '2023-02-01' AND plain > '2023-01-01';

-- name: a value that fails if it is computed
-- declines: an index scan would compute the compared value even for no row, and that can fail
SELECT id FROM authors a WHERE EXISTS (SELECT FROM moments WHERE id < 0 AND plain::date = a.code::date OFFSET 1);

-- name: a span whose days and hours cancel
SELECT id FROM moments WHERE isfinite(day) AND zoned + interval '3000000 days -72000000 hours' < '2023-03-01';
-- becomes: time-range
SELECT moments.id FROM moments WHERE isfinite(moments.day)
  AND moments.zoned <= CASE WHEN '3000000 days -72000000 hours'::interval BETWEEN '-100 years'::interval
  AND '100 years'::interval AND pg_catalog.date_trunc('day', '3000000 days -72000000 hours'::interval) BETWEEN '-100
  years'::interval AND '100 years'::interval AND pg_catalog.date_trunc('month', '3000000 days -72000000 hours'::interval) BETWEEN
  '-2 years'::interval AND '2 years'::interval THEN CASE WHEN '2023-03-01'::timestamptz BETWEEN '0001-01-01'::date
  AND '9999-12-31'::date THEN '2023-03-01'::timestamptz ELSE 'infinity'::date END - '3000000 days -72000000 hours'::interval + CASE
  WHEN pg_catalog.date_trunc('month', '3000000 days -72000000 hours'::interval) = '0'::interval
  AND '3000000 days -72000000 hours'::interval BETWEEN '-2 years'::interval AND '2 years'::interval
  AND pg_catalog.date_trunc('day', '3000000 days -72000000 hours'::interval) BETWEEN '-2 years'::interval
  AND '2 years'::interval THEN '27 hours'::interval ELSE '20 days'::interval END ELSE 'infinity' END
  AND moments.zoned + '3000000 days -72000000 hours'::interval < '2023-03-01';
