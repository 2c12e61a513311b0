-- name: a prefix
-- args: ["a"]
SELECT id FROM limits WHERE word LIKE concat($1::text, '%');
-- becomes: constant-pattern
SELECT limits.id FROM limits WHERE limits.word LIKE COALESCE($1::text, '') || '%'::text;

-- name: NULL is an empty part
-- args: [null]
SELECT id FROM limits WHERE word LIKE concat($1::varchar, 'a', '%') ESCAPE '';
-- becomes: constant-pattern
SELECT limits.id FROM limits WHERE limits.word LIKE pg_catalog.like_escape(COALESCE($1::varchar::text, '') || 'a'::text ||
  '%'::text, '');

-- name: within lower, and nested
-- args: [7]
SELECT id FROM limits WHERE lower(word) LIKE lower(concat(concat($1::int, 'U'), '%'));
-- becomes: constant-pattern
SELECT limits.id FROM limits WHERE lower(limits.word) LIKE lower(COALESCE((COALESCE($1::int::text, '') || 'U'::text)::text, '')
  || '%'::text);

-- name: no prefix
-- stays:
SELECT id FROM limits WHERE word LIKE concat('%', 'b', '%');

-- name: padding
-- declines: concat prints a part of the pattern in another way than a cast to text would
SELECT id FROM limits WHERE word LIKE concat('a'::char(2), '%');
