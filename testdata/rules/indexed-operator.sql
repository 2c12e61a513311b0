-- name: an element of an array
-- args: ["x"]
SELECT id FROM hidden WHERE $1 = ANY (tags);
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.tags OPERATOR(pg_catalog.@>) ARRAY[$1::text::"varchar"] AND $1 = ANY(hidden.tags);

-- name: an element from another table
SELECT h.id, l.id FROM hidden h JOIN limits l ON l.loose = ANY (h.numbers);
-- becomes: indexed-operator
SELECT h.id, l.id FROM hidden h JOIN limits l ON h.numbers OPERATOR(pg_catalog.@>) ARRAY[l.loose] AND l.loose = ANY(h.numbers);

-- name: a number too wide for the array
-- stays:
SELECT id FROM hidden WHERE 5000000000 = ANY (numbers);

-- name: beneath NOT
-- stays:
SELECT id FROM hidden WHERE NOT 1 = ANY (numbers);

-- name: a column wrapped in an array
SELECT h.id, l.id FROM hidden h JOIN limits l ON h.numbers @> ARRAY[l.id];
-- becomes: indexed-operator
SELECT h.id, l.id FROM hidden h JOIN limits l ON l.id = ANY(h.numbers) AND h.numbers @> ARRAY[l.id];

-- name: a wrapped column whose cast cuts it
-- stays:
SELECT id FROM hidden WHERE ARRAY[name]::varchar(1)[] <@ ARRAY['a']::varchar[];

-- name: a field as text
-- args: ["v"]
SELECT id FROM hidden WHERE doc ->> 'k' = $1;
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.doc OPERATOR(pg_catalog.@>) CASE WHEN $1::text ~ '^([-0-9[{]|true$|false$)' THEN
  '{}'::jsonb ELSE pg_catalog.jsonb_build_object('k', $1::text) END AND hidden.doc ->> 'k' = $1;

-- name: a field that may be a number or a string
SELECT id FROM hidden WHERE doc ->> 'k' = '5';
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.doc OPERATOR(pg_catalog.@>) CASE WHEN '5'::text ~ '^([-0-9[{]|true$|false$)' THEN
  '{}'::jsonb ELSE pg_catalog.jsonb_build_object('k', '5'::text) END AND hidden.doc ->> 'k' = '5';

-- name: a nested field
SELECT id FROM hidden WHERE doc -> 'in' -> 'k' = '[1]' OR id = 3;
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE (hidden.doc OPERATOR(pg_catalog.@>) pg_catalog.jsonb_build_object('in',
  pg_catalog.jsonb_build_object('k', '[1]'::jsonb)) AND hidden.doc -> 'in' -> 'k' = '[1]') OR hidden.id = 3;

-- name: an element by its position
-- stays:
SELECT id FROM hidden WHERE doc ->> 0 = 'k';

-- name: a part that is special in a pattern
-- args: ["\\"]
SELECT id FROM hidden WHERE strpos(name, $1) > 0;
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.name OPERATOR(pg_catalog.~~) ('%' ||
  pg_catalog.replace(pg_catalog.replace(pg_catalog.replace($1::text, E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_') || '%')
  AND strpos(hidden.name, $1) > 0;

-- name: a prefix by position
SELECT id FROM hidden WHERE position('a%' IN name) = 1;
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.name OPERATOR(pg_catalog.~~) ('' ||
  pg_catalog.replace(pg_catalog.replace(pg_catalog.replace('a%'::text, E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_') || '%')
  AND POSITION('a%' IN hidden.name) = 1;

-- name: a prefix by left
SELECT id FROM hidden WHERE left(name, 2) = 'a_';
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.name OPERATOR(pg_catalog.~~) ('' ||
  pg_catalog.replace(pg_catalog.replace(pg_catalog.replace('a_'::text, E'\\', E'\\\\'), '%', E'\\%'), '_', E'\\_') || '%')
  AND "left"(hidden.name, 2) = 'a_';

-- name: a part that is missing
-- stays:
SELECT id FROM hidden WHERE strpos(name, '%') = 0;

-- name: a uuid as text
-- args: ["c4ca4238-a0b9-2382-0dcc-509a6f75849b"]
SELECT id FROM hidden WHERE token::text = $1;
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.token = pg_catalog."substring"($1::text,
  '^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$')::uuid AND hidden.token::text = $1;

-- name: a text that is no uuid
SELECT count(*) FROM hidden WHERE token::text = 'none';
-- becomes: indexed-operator
SELECT count(*) FROM hidden WHERE hidden.token = pg_catalog."substring"('none'::text,
  '^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$')::uuid AND hidden.token::text = 'none';

-- name: the least bigint as text
SELECT id FROM hidden WHERE big::text = '-9223372036854775808';
-- becomes: indexed-operator
SELECT hidden.id FROM hidden WHERE hidden.big = LEAST(GREATEST(pg_catalog."substring"('-9223372036854775808'::text,
  '^-?[0-9]{1,19}$')::numeric, '-9223372036854775808'), 9223372036854775807)::bigint AND hidden.big::text = '-9223372036854775808';

-- name: a text beyond bigint
SELECT count(*) FROM hidden WHERE big::varchar = '9999999999999999999';
-- becomes: indexed-operator
SELECT count(*) FROM hidden WHERE hidden.big = LEAST(GREATEST(pg_catalog."substring"('9999999999999999999'::text,
  '^-?[0-9]{1,19}$')::numeric, '-9223372036854775808'), 9223372036854775807)::bigint AND hidden.big::varchar = '9999999999999999999';

-- name: a cast that cuts the text
-- stays:
SELECT id FROM hidden WHERE big::varchar(1) = '9';

-- name: an outer join guards a division
-- declines: the server could make an inner join of an outer one that keeps rows from something that can fail
SELECT h.id FROM hidden h LEFT JOIN limits l ON l.id = h.other WHERE ARRAY[l.id] <@ ARRAY[0, 2] AND coalesce(6 / l.id, 1) > 0;
