-- This zone jumped by a day in 1969 and in 1993. Adding a span meets one jump, and taking it off again the other.
SET TIME ZONE 'Pacific/Kwajalein';

-- name: days-and-hours-cancel
SELECT id FROM voyages WHERE sailed + interval '5000 days -120000 hours' = '1981-05-31 00:00Z';

-- name: days-and-hours-add-up
SELECT id FROM voyages WHERE sailed + interval '8700 days 8000 hours' = timestamptz '1969-06-01 00:00Z' + interval '8700 days 8000 hours';
