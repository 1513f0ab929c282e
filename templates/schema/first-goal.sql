-- A migration: its rows are merged into the table, once for all of a person's devices.
SELECT 'manual' AS source, 'first' AS id, 'Write a schema' AS title, true AS reached
