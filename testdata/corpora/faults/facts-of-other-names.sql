-- name: facts-for-one-operator
SELECT w.held + b.held FROM wallets w LEFT JOIN bonuses b ON b.id = w.id;

-- name: like-facts-for-another-operator
SELECT w.held * b.held FROM wallets w LEFT JOIN bonuses b ON b.id = w.id;

-- name: the-first-operator-is-still-lax
SELECT DISTINCT w.id FROM wallets w LEFT JOIN bonuses b ON b.id = w.id WHERE w.held + b.held = 5;
