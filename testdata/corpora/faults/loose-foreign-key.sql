-- name: cascade-rounds-the-key
SELECT c.id FROM coded c JOIN codes p ON p.code = c.code;

-- name: key-ignores-padding
SELECT c.id FROM padded_coded c JOIN padded_codes p ON p.code = c.code;
