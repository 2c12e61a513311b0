-- name: EXISTS
SELECT w.id FROM wares w WHERE EXISTS (SELECT FROM shops s WHERE s.id = w.maker_id AND NOT s.closed);
-- becomes: exclude-parents
SELECT w.id FROM wares w WHERE NOT EXISTS (SELECT FROM shops s WHERE s.id = w.maker_id AND s.closed);

-- name: IN, with a key that may be NULL
SELECT w.id FROM wares w WHERE w.shop_id IN (SELECT id FROM shops WHERE gone_at IS NULL);
-- becomes: exclude-parents
SELECT w.id FROM wares w WHERE w.shop_id IS NOT NULL AND NOT EXISTS (SELECT FROM shops WHERE w.shop_id = shops.id
  AND NOT shops.gone_at IS NULL);

-- name: a join, with flags that may be NULL
SELECT w.id FROM wares w JOIN shops s ON s.id = w.shop_id AND s.open = true WHERE s.state <> 'gone';
-- becomes: exclude-parents
SELECT w.id FROM wares w WHERE w.shop_id IS NOT NULL AND NOT EXISTS (SELECT FROM shops s WHERE s.id = w.shop_id
  AND ((s.open = true) IS NOT TRUE OR (s.state <> 'gone') IS NOT TRUE));

-- name: no foreign key
-- stays:
SELECT w.id FROM wares w WHERE EXISTS (SELECT FROM shops s WHERE s.id = w.seller_id AND NOT s.closed);

-- name: row security
-- stays:
SELECT d.id FROM deposits d JOIN vaults v ON v.id = d.vault_id WHERE NOT v.hidden;

-- name: a filter that few pass
-- stays:
SELECT w.id FROM wares w JOIN shops s ON s.id = w.shop_id WHERE s.state = 'new';

-- name: tests against true and false
SELECT w.id FROM wares w JOIN shops s ON s.id = w.maker_id WHERE s.open IS NOT FALSE AND s.closed IS FALSE;
-- becomes: exclude-parents
SELECT w.id FROM wares w WHERE NOT EXISTS (SELECT FROM shops s WHERE s.id = w.maker_id AND (NOT s.open OR s.closed));

-- name: a flag that may be NULL is not true
SELECT w.id FROM wares w WHERE w.maker_id IN (SELECT id FROM shops WHERE open IS TRUE);
-- becomes: exclude-parents
SELECT w.id FROM wares w WHERE NOT EXISTS (SELECT FROM shops WHERE w.maker_id = shops.id AND NOT shops.open IS TRUE);
