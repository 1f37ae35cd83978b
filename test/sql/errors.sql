-- Runs a statement and shows how it fails.
CREATE FUNCTION pg_temp.fail(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE statement;
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN concat_ws(E'\n      ', SQLSTATE || ' ' || SQLERRM, nullif(hint, ''));
END $$;
CREATE FUNCTION pg_temp.edges(edges_sql text) RETURNS text LANGUAGE sql
RETURN pg_temp.fail(format('SELECT * FROM kdsp_exact(%L, 1, 2)', edges_sql));
CREATE TABLE roads AS SELECT 7 AS id, 1 AS source, 2 AS target, 4 AS cost;
\pset format unaligned
\pset tuples_only on

-- Arguments
SELECT pg_temp.fail(format($$SELECT * FROM kdsp_routes('TABLE roads', 1, 2, %s)$$, argument))
FROM unnest(ARRAY['k => -1', 'k => 1001', 'k => 1000', 'theta => 50', 'theta => -0.1',
                  $$theta => 'NaN'$$, 'max_stretch => 0.2', $$max_stretch => 'NaN'$$,
                  $$time_limit => '-1 s'$$, $$similarity => 'cosine'$$, $$method => 'yen'$$]) argument;

-- kdsp_alternatives
SELECT pg_temp.fail(format($$SELECT * FROM kdsp_alternatives('TABLE roads', 1, 2, %s)$$, arguments))
FROM unnest(ARRAY['local_optimality => 1.1', $$local_optimality => 'NaN'$$, $$via => '{1,NULL}'$$,
                  $$avoid => '{NULL}'$$, 'via => array_fill(1, ARRAY[100])',
                  'via => array_fill(1, ARRAY[101])', $$method => 'exact', via => '{1}'$$,
                  $$method => 'findkspd', local_optimality => 0.1$$]) arguments;
SELECT pg_temp.fail(format('SELECT * FROM %s', call))
FROM unnest(ARRAY['kdsp_alternatives(NULL, 1, 2)', 'kdsp_alternatives(NULL::kdsp_graph, NULL, 2)',
                  'kdsp_prepare(NULL)']) call;
SELECT pg_temp.fail(format($$SELECT * FROM kdsp_exact(kdsp_prepare(%L), 1, 2)$$,
                           format('SELECT *, %s AS overlap_weight FROM roads', weight)))
FROM unnest(ARRAY['NULL::int', '-1', $$'NaN'::float8$$, $$'Infinity'::float8$$, $$'far'$$, '1e305',
                  '1']) weight;

-- Restrictions SQL
SELECT pg_temp.fail(format($$SELECT * FROM kdsp_alternatives(
    'TABLE roads UNION VALUES (8, 2, 3, 1)', 1, 3, method => 'exact', restrictions_sql => %L)$$, sql))
FROM unnest(ARRAY['SELECT ARRAY[7, 8] AS edges', 'SELECT 7 AS path', $$SELECT '{7,8}' AS path$$,
                  $$SELECT ARRAY['7', '8'] AS path$$, 'SELECT ARRAY[7, NULL] AS path',
                  'SELECT ARRAY[7] AS path', 'SELECT ARRAY[7, 8.5] AS path',
                  'SELECT ARRAY[[7, 8]] AS path', 'SELECT array_fill(7, ARRAY[65]) AS path',
                  $$SELECT ARRAY[7, 8] AS path, 'NaN'::float8 AS cost$$,
                  $$SELECT ARRAY[7, 8] AS path, 'high' AS cost$$,
                  'SELECT ARRAY[7, 8] AS path, 1e308 AS cost FROM generate_series(1, 2)',
                  'SELECT ARRAY[7, 8] AS path, 1 AS cost', 'DELETE FROM roads', '']) sql;

-- Values
SELECT pg_temp.edges(format('SELECT * FROM (VALUES (1, 1, 2, 1, 1), (%s))
                             e (id, source, target, cost, reverse_cost)', bad))
FROM unnest(ARRAY['NULL, 2, 3, 1, 1', '5, NULL, 3, 1, 1', '5, 2, NULL, 1, 1', '5, 2, 3, NULL, 1',
                  '5, 2, 3, 1, NULL', $$5, 2, 3, 'NaN'::float8, 1$$, $$5, 2, 3, 1, 'NaN'::numeric$$,
                  '5.5, 2, 3, 1, 1', '5, 2.5::float4, 3, 1, 1', $$5, 2, 'NaN'::numeric, 1, 1$$,
                  '5, 2, 9223372036854775808, 1, 1', '5, 2, 1e19::float8, 1, 1']) bad;
SELECT left(pg_temp.edges('SELECT i id, i source, i + 1 target, 1e308::float8 AS cost
                           FROM generate_series(1, 3) i'), 5);

-- Columns, with rows or without
SELECT pg_temp.edges(edges_sql)
FROM unnest(ARRAY['SELECT source, target, cost FROM roads',
                  'SELECT id, source, target FROM roads WHERE false',
                  'SELECT id, source::text, target, cost FROM roads',
                  $$SELECT *, interval '1 s' AS "Reverse_Cost" FROM roads$$]) edges_sql;

-- Anything but one read-only query
CREATE TEMP TABLE scratch (n int);
CREATE SEQUENCE counter;
CREATE FUNCTION pg_temp.run(statement text) RETURNS bool LANGUAGE plpgsql
AS $$ BEGIN EXECUTE statement; RETURN true; END $$;
CREATE VIEW locking AS SELECT * FROM roads FOR SHARE;
PREPARE wipe AS DELETE FROM roads RETURNING *;
PREPARE copy_roads AS SELECT * INTO copied FROM roads;
SELECT edges_sql, left(pg_temp.edges(edges_sql), 5)
FROM unnest(ARRAY['', 'roads', 'TABLE roads; TABLE roads', 'TABLE roads; DROP TABLE roads',
                  'DELETE FROM roads RETURNING *', 'DROP TABLE roads', 'COMMIT',
                  'EXPLAIN ANALYZE DELETE FROM roads', 'SELECT * INTO copied FROM roads',
                  'WITH gone AS (DELETE FROM roads RETURNING *) TABLE gone',
                  'SELECT * FROM roads FOR UPDATE', 'TABLE locking', 'wipe', 'EXECUTE wipe',
                  'copy_roads', $$SELECT * FROM roads WHERE nextval('counter') > 0$$,
                  $$SELECT * FROM roads WHERE pg_temp.run('DELETE FROM roads')$$,
                  $$SELECT * FROM roads WHERE pg_temp.run('INSERT INTO scratch VALUES (1)')$$,
                  'SELECT * FROM roads WHERE lo_create(0) > 0']) edges_sql;
SELECT (SELECT count(*) FROM roads), (SELECT count(*) FROM scratch), to_regclass('copied') IS NULL,
       (SELECT is_called FROM counter), (SELECT count(*) FROM pg_largeobject_metadata);

-- The caller may write before, around and after a call, even one that failed.
BEGIN;
INSERT INTO scratch VALUES (0);
INSERT INTO scratch SELECT edge FROM generate_series(1, 2) k,
    kdsp_exact($$SELECT * FROM roads WHERE pg_temp.run('SELECT 1')$$, 1, 2, k);
SELECT pg_temp.edges('SELECT 1 / 0');
INSERT INTO roads VALUES (8, 2, 3, 1);
SELECT array_agg(n) FROM scratch;
ROLLBACK;

-- A syntax error points into the Edges SQL.
SELECT * FROM kdsp_exact('SELECT id, sauce FROM roads', 1, 2);

-- Memory
SET kdsp.memory_limit = '1MB';
SELECT pg_temp.edges('SELECT i id, i source, i + 1 target, 1 AS cost FROM generate_series(1, 100000) i');
RESET kdsp.memory_limit;
SET kdsp.debug_fail_allocation = 2;
SELECT pg_temp.edges('TABLE roads');
RESET kdsp.debug_fail_allocation;
SELECT pg_temp.edges('TABLE roads');

DROP VIEW locking;
DROP TABLE roads;
DROP SEQUENCE counter;
