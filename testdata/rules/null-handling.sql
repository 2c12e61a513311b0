-- name: a default for a column that may be NULL
SELECT id FROM hidden WHERE coalesce(name, '') IN ('', 'a_b');
-- becomes: null-handling, fold-constants
SELECT hidden.id FROM hidden WHERE hidden.name IN ('', 'a_b') OR hidden.name IS NULL;

-- name: a default on the right, of a narrower type
SELECT id FROM hidden WHERE '5000000000' > coalesce(big, 0);
-- becomes: null-handling, plain-spelling
SELECT hidden.id FROM hidden WHERE hidden.big < '5000000000' OR (hidden.big IS NULL AND '5000000000' > 0::bigint);

-- name: a default that is never needed
-- args: [9, 2]
SELECT id FROM hidden WHERE coalesce(id, $1) = $2;
-- becomes: null-handling
WITH pgflat_parameters AS (SELECT $1::int) SELECT hidden.id FROM hidden WHERE hidden.id = $2;

-- name: a default of a wider type
-- declines: the default gives COALESCE another type than the column's
SELECT id FROM hidden WHERE coalesce(other, 1.5) = '1.5';

-- name: a collation of the column's own
-- declines: the default would be compared under another collation than the column's
SELECT id FROM hidden WHERE coalesce(upper_first, 'B') < 'a';

-- name: a condition that defaults to false
-- args: ["{1,3}"]
SELECT id FROM hidden WHERE coalesce(id = ANY ($1::int[]), false);
-- becomes: null-handling
SELECT hidden.id FROM hidden WHERE hidden.id = ANY($1::int[]);

-- name: a condition that defaults to true
-- stays:
SELECT id FROM hidden WHERE coalesce(other = 2, true);

-- name: beneath NOT
-- stays:
SELECT id FROM hidden WHERE NOT coalesce(other = 2, false);

-- name: not distinct from a key
-- args: [2]
SELECT id FROM hidden WHERE id IS NOT DISTINCT FROM $1;
-- becomes: null-handling
SELECT hidden.id FROM hidden WHERE hidden.id = $1;

-- name: not distinct from NULL
-- args: [null]
SELECT id FROM hidden WHERE $1 IS NOT DISTINCT FROM other;
-- becomes: null-handling, fold-constants, plain-spelling
SELECT hidden.id FROM hidden WHERE hidden.other = $1 OR hidden.other IS NULL;

-- name: a join with one side that is never NULL
SELECT a.id, b.id FROM hidden a JOIN hidden b ON a.other IS NOT DISTINCT FROM b.id;
-- becomes: null-handling
SELECT a.id, b.id FROM hidden a JOIN hidden b ON a.other = b.id;

-- name: a join in which NULLs match
-- declines: both sides may be NULL, and then they match
SELECT a.id, b.id FROM hidden a JOIN hidden b ON a.other IS NOT DISTINCT FROM b.big;

-- name: NULLS LAST
SELECT id FROM hidden ORDER BY id DESC NULLS LAST LIMIT 2;
-- becomes: null-handling
SELECT hidden.id FROM hidden ORDER BY hidden.id DESC LIMIT 2;

-- name: sorted by a default
SELECT coalesce(big, -1) AS n FROM hidden WHERE big > 0 ORDER BY n LIMIT 1;
-- becomes: null-handling
SELECT COALESCE(hidden.big, -1) AS n FROM hidden WHERE hidden.big > 0 ORDER BY hidden.big LIMIT 1;

-- name: NULLs to sort
-- declines: the sort key may be NULL
SELECT big FROM hidden ORDER BY big DESC NULLS LAST LIMIT 2;

-- name: sorted as floats, which tie
-- declines: the default gives COALESCE another type than the column's
SELECT id FROM limits WHERE big > 0 ORDER BY coalesce(big, 0::float8), id LIMIT 2;

-- name: it guards a division
-- declines: another condition can fail, and the server checks an equality last
SELECT id FROM limits WHERE id IS NOT DISTINCT FROM 2 AND 1 / id IS NOT NULL;

-- name: an outer join guards a division
-- declines: the server could make an inner join of an outer one that keeps rows from something that can fail
SELECT * FROM (SELECT DISTINCT h.id, l.id AS n FROM hidden h LEFT JOIN limits l ON l.id = h.other + 1 WHERE coalesce(l.id, 9) < 4 LIMIT 9) t
WHERE coalesce(6 / n, 1) > 0;
-- becomes: redundant-distinct
SELECT t.* FROM (SELECT h.id, l.id AS n FROM hidden h LEFT JOIN limits l ON l.id = h.other + 1
  WHERE COALESCE(l.id, 9) < 4 LIMIT 9) t WHERE COALESCE(6 / t.n, 1) > 0;
