-- Each of these functions says when Edges SQL is run.
CREATE FUNCTION pg_temp.stable_load() RETURNS bool STABLE LANGUAGE plpgsql
AS $$ BEGIN RAISE NOTICE 'loading'; RETURN true; END $$;
CREATE TEMP VIEW roads (id, source, target, cost) AS
SELECT * FROM (VALUES (1, 1, 2, 1), (2, 2, 3, 2), (3, 3, 4, 4)) e WHERE (SELECT pg_temp.stable_load());
CREATE TEMP VIEW random_roads AS SELECT * FROM roads WHERE random() < 2;
PREPARE prepared_roads AS TABLE roads;
\pset format unaligned
\pset tuples_only on

-- One load for a statement, and another for the next.
SELECT cost FROM generate_series(2, 4) target, kdsp_routes('TABLE roads', 1, target);
SELECT cost FROM generate_series(2, 4) target, kdsp_routes('TABLE roads', 1, target);
SELECT cost FROM generate_series(2, 4) target, kdsp_routes('prepared_roads', 1, target);
SELECT (SELECT sum(cost) FROM kdsp_exact('TABLE roads', 1, target)) FROM generate_series(2, 4) target;
-- Also when the statement writes.
CREATE TEMP TABLE found AS
SELECT cost FROM generate_series(2, 4) target, kdsp_routes('TABLE roads', 1, target);

-- A load for each call where the rows may differ: a volatile view, a sample, other SQL, another
-- direction, a changed setting.
SELECT cost FROM generate_series(2, 3) target, kdsp_routes('TABLE random_roads', 1, target);
SELECT cost FROM generate_series(2, 3) target,
    kdsp_routes('SELECT * FROM roads WHERE EXISTS (SELECT FROM found TABLESAMPLE BERNOULLI (100))', 1, target);
SELECT cost FROM generate_series(1, 2) factor,
    kdsp_routes(format('SELECT id, source, target, cost * %s AS cost FROM roads', factor), 1, 2);
SELECT directed, cost FROM unnest('{t,f}'::bool[]) directed,
    kdsp_routes('TABLE roads', 2, 1, directed => directed);
SELECT cost FROM unnest('{5,5,9}'::text[]) toll,
    kdsp_routes($$SELECT id, source, target, current_setting('app.toll')::int AS cost FROM roads$$,
                length(set_config('app.toll', toll, true)), 2);
