\set SHOW_CONTEXT never
CREATE TEMP VIEW roads (id, source, target, cost) AS
VALUES (1, 1, 2, 1), (2, 2, 3, 1), (3, 1, 3, 5), (4, 8, 9, 1);
SET kdsp.progress_interval = 0;

-- Repeated pairs collapse. Pairs without a route give no rows, and unknown vertices one notice.
SELECT * FROM kdsp_batch('TABLE roads', 'SELECT * FROM (VALUES
    (8, 9), (1, 3), (3, 1), (1, 9), (1, 3), (2, 2), (1, 77), (66, 1), (66, 1)) p (source, target)');
SELECT count(*) FROM kdsp_batch('TABLE roads', 'SELECT 1 AS source, 77 AS target');
SELECT count(*) FROM kdsp_batch('TABLE roads', 'SELECT 1 AS source, 3 AS target WHERE false');

-- Options reach every pair, on Edges SQL and on a stored graph.
PREPARE pairs AS SELECT 1.0 AS "TARGET", generate_series(2, 3) AS source;
SELECT nodes, gap FROM kdsp_batch('TABLE roads', 'pairs', k => 1, directed => false, method => 'exact');
SELECT nodes, gap FROM kdsp_batch(kdsp_build_graph('TABLE roads', false), 'pairs', k => 1, method => 'exact');

-- Pairs and results beyond work_mem.
SET work_mem = '64kB';
SELECT count(*), sum(cost) FROM kdsp_batch(
    'SELECT i AS id, i AS source, i + 1 AS target, 1 AS cost FROM generate_series(1, 5001) i',
    'SELECT i % 5000 + 1 AS source, i % 5000 + 3 AS target FROM generate_series(1, 10000) i');

SELECT * FROM kdsp_batch('TABLE roads', 'SELECT 1 AS source');
SELECT * FROM kdsp_batch('TABLE roads', 'SELECT 1 AS source, 2 AS target INTO copied');
SELECT * FROM kdsp_batch('TABLE roads', 'SELECT 1 AS source, NULL::int AS target');
