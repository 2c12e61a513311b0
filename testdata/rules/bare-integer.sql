-- name: an offset
-- args: [10, 13]
SELECT id FROM limits WHERE id + $1 <= $2;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.id <= $2::int::bigint - $1::int;

-- name: a bigint from a subquery
SELECT n FROM sixty WHERE (SELECT count(*) FROM books) > n - 2;
-- becomes: bare-integer
SELECT sixty.n FROM sixty WHERE sixty.n <= NULLIF(LEAST(GREATEST((SELECT count(*)
  FROM books books_2)::numeric + 2 - 1, -9223372036854775809), 9223372036854775807), -9223372036854775809)::bigint;

-- name: a bigint at the end of its range
SELECT id FROM limits WHERE id - 10 <= (SELECT max(big) FROM limits) AND id + 10 > (SELECT min(big) FROM limits);
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.id <= NULLIF(LEAST(GREATEST((SELECT max(limits_2_2.big)
  FROM limits limits_2_2)::numeric + 10, -9223372036854775809), 9223372036854775807), -9223372036854775809)::bigint
  AND limits.id >= NULLIF(GREATEST(LEAST((SELECT min(limits_3_2.big)
  FROM limits limits_3_2)::numeric - 10 + 1, 9223372036854775808), -9223372036854775808), 9223372036854775808)::bigint;

-- name: no bigint passes
SELECT id FROM limits WHERE big::numeric + 1 <= (SELECT min(big) FROM limits) OR big::numeric - 1 >= 9223372036854775807
  OR big::numeric - 1 = 9223372036854775807 OR id = 2;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.big <= NULLIF(LEAST(GREATEST((SELECT min(limits_2_2.big)
  FROM limits limits_2_2)::numeric - 1, -9223372036854775809), 9223372036854775807), -9223372036854775809)::bigint OR limits.big >=
  NULLIF(GREATEST(LEAST(9223372036854775807::numeric + 1, 9223372036854775808), -9223372036854775808), 9223372036854775808)::bigint
  OR limits.big = NULLIF(NULLIF(LEAST(GREATEST(9223372036854775807::numeric + 1, -9223372036854775809), 9223372036854775808),
  -9223372036854775809), 9223372036854775808)::bigint OR limits.id = 2;

-- name: a NULL
SELECT id FROM limits WHERE id + 1 < (SELECT max(big) FROM limits WHERE id = 4) OR id + 1 > (SELECT max(big) FROM limits WHERE id = 4)
  OR id + 1 = (SELECT max(big) FROM limits WHERE id = 4) OR id = 2;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.id <= NULLIF(LEAST(GREATEST((SELECT max(limits_2_2.big) FROM limits limits_2_2
  WHERE limits_2_2.id = 4)::numeric - 1 - 1, -9223372036854775809), 9223372036854775807), -9223372036854775809)::bigint OR
  limits.id >= NULLIF(GREATEST(LEAST((SELECT max(limits_3_2.big) FROM limits limits_3_2
  WHERE limits_3_2.id = 4)::numeric - 1 + 1, 9223372036854775808), -9223372036854775808), 9223372036854775808)::bigint OR limits.id
  = NULLIF(NULLIF(LEAST(GREATEST((SELECT max(limits_4_2.big) FROM limits limits_4_2
  WHERE limits_4_2.id = 4)::numeric - 1, -9223372036854775809), 9223372036854775808), -9223372036854775809),
  9223372036854775808)::bigint OR limits.id = 2;

-- name: subtracted from a constant
SELECT id FROM limits WHERE 1 - id > 2;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.id < 1 - 2::bigint;

-- name: multiplied
SELECT id FROM limits WHERE id * 3 + 1 BETWEEN -7 AND 8 OR 2 * id = 7;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE (limits.id >= NULLIF(GREATEST(LEAST(pg_catalog.ceil(((-7)::numeric - 1) *
  1.00000000000000000000 / 3)::numeric, 9223372036854775808), -9223372036854775808), 9223372036854775808)::bigint
  AND limits.id <= NULLIF(LEAST(GREATEST(pg_catalog.floor((8::numeric - 1) * 1.00000000000000000000 / 3)::numeric,
  -9223372036854775809), 9223372036854775807), -9223372036854775809)::bigint) OR limits.id = CASE WHEN 7::numeric *
  1.00000000000000000000 / 2 = pg_catalog.floor(7::numeric * 1.00000000000000000000 / 2) THEN
  NULLIF(NULLIF(LEAST(GREATEST(pg_catalog.floor(7::numeric * 1.00000000000000000000 / 2)::numeric, -9223372036854775809),
  9223372036854775808), -9223372036854775809), 9223372036854775808) END::bigint;

-- name: a whole decimal
SELECT id FROM limits WHERE big = 9007199254740993.0;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.big = CASE WHEN 9007199254740993.0 = pg_catalog.floor(9007199254740993.0) THEN
  NULLIF(NULLIF(LEAST(GREATEST(pg_catalog.floor(9007199254740993.0)::numeric, -9223372036854775809), 9223372036854775808),
  -9223372036854775809), 9223372036854775808) END::bigint;

-- name: fractions
SELECT id FROM limits WHERE id > -2.5 AND id < 2.5 OR id = 3.5 OR id IN (4.0, 2.9);
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE (limits.id > -2.5
  AND limits.id < 2.5) OR limits.id = CASE WHEN 3.5 = pg_catalog.floor(3.5) THEN
  NULLIF(NULLIF(LEAST(GREATEST(pg_catalog.floor(3.5)::numeric, -9223372036854775809), 9223372036854775808), -9223372036854775809),
  9223372036854775808) END::bigint OR limits.id IN (CASE WHEN 4.0 = pg_catalog.floor(4.0) THEN
  NULLIF(NULLIF(LEAST(GREATEST(pg_catalog.floor(4.0)::numeric, -9223372036854775809), 9223372036854775808), -9223372036854775809),
  9223372036854775808) END::bigint, CASE WHEN 2.9 = pg_catalog.floor(2.9) THEN
  NULLIF(NULLIF(LEAST(GREATEST(pg_catalog.floor(2.9)::numeric, -9223372036854775809), 9223372036854775808), -9223372036854775809),
  9223372036854775808) END::bigint);

-- name: a parameter
-- args: ["NaN"]
SELECT id FROM limits WHERE big < $1::numeric;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.big <= NULLIF(LEAST(GREATEST(pg_catalog.ceil($1::numeric)::numeric - 1,
  -9223372036854775809), 9223372036854775807), -9223372036854775809)::bigint;

-- name: a float that prints as a whole number
SELECT id FROM limits WHERE id = 3.0000000000000004::float8 OR id >= 2.0000000000000004::float8 AND id < 1e30::float8 AND id <> 3 OR small <= -7::float8;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.id = CASE WHEN 3.0000000000000004::float8 =
  pg_catalog.floor(3.0000000000000004::float8) THEN
  NULLIF(NULLIF(LEAST(GREATEST(pg_catalog.floor(3.0000000000000004::float8)::numeric, -9223372036854775809), 9223372036854775808),
  -9223372036854775809), 9223372036854775808) END::bigint OR (limits.id >= 2.0000000000000004::float8
  AND limits.id < 1e30::float8 AND limits.id <> 3) OR limits.small <= - 7::float8;

-- name: a cast of the column
SELECT id FROM limits WHERE small::bigint = 7;
-- becomes: bare-integer
SELECT limits.id FROM limits WHERE limits.small = 7;

-- name: the row before
SELECT b.n FROM sixty a JOIN sixty b ON b.n + 1 = a.n WHERE a.mixed = 13;
-- becomes: bare-integer
SELECT b.n FROM sixty a JOIN sixty b ON b.n = a.n::bigint - 1 WHERE a.mixed = 13;

-- name: no index
-- stays:
SELECT id FROM limits WHERE loose + 1 = 3;

-- name: under NOT, NULL is not false
-- stays:
SELECT id FROM limits WHERE NOT (id = 2.5);

-- name: a negative factor
-- stays:
SELECT id FROM limits WHERE id * -1 > 2;

-- name: a cast that rounds
-- stays:
SELECT n FROM sixty WHERE n::numeric(2, 0) + 0.5 > 59;

-- name: a bigint and a float
-- declines: a float cannot tell large bigints apart
-- advice: compare the column with a bigint
SELECT id FROM giants WHERE id = 9007199254740992::float8;

-- name: NaN
-- declines: the value may be NaN, which stays the greatest number when it is subtracted
SELECT id FROM limits WHERE 1 - id < 'NaN'::numeric;

-- name: a subquery that fails if it runs
-- declines: an index scan would compute the compared value even for no row, and that can fail
SELECT id FROM nothing WHERE id + 1 = (SELECT id FROM books);

-- name: a domain over bigint and a float
-- declines: a float cannot tell large bigints apart
-- advice: compare the column with a bigint
SELECT id FROM serials WHERE id = 1234567890123456::float8;
