\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
-- From 1 by 2 to 3, with a one-way block and a side street at 2.
CREATE TABLE streets (id int, source int, target int, cost float8, reverse_cost float8);
INSERT INTO streets VALUES
    (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 2, 4, 1, -1), (4, 4, 5, 1, -1), (5, 5, 6, 1, -1),
    (6, 6, 2, 1, -1), (7, 2, 7, 1, 1), (8, 3, 8, 1, 1);
CREATE FUNCTION pg_temp.routes(restrictions text, goal int DEFAULT 3, via bigint[] DEFAULT NULL,
                               avoid bigint[] DEFAULT NULL, method text DEFAULT NULL)
RETURNS TABLE (cost float8, edges bigint[], costs float8[]) LANGUAGE sql AS $$
    SELECT cost, edges, costs
    FROM kdsp_alternatives('TABLE streets', 1, goal, via => via, avoid => avoid, method => method,
                           restrictions_sql => restrictions)
$$;
\set ban '''SELECT ARRAY[1, 2] AS path'''

-- Round the block, by every method and from a prepared graph; never back out of the side street.
SELECT method, r.*
FROM unnest('{exact,ssvp_dml,ssvp_greedy,findkspd}'::text[]) method, pg_temp.routes(:ban, method => method) r;
SELECT array_agg(edge ORDER BY seq) FROM kdsp_exact(kdsp_prepare('TABLE streets', :ban), 1, 3);
SELECT count(*) FROM pg_temp.routes(:ban, avoid => '{4}');
-- A turning circle serves too.
INSERT INTO streets VALUES (9, 7, 7, 1, 1);
SELECT * FROM pg_temp.routes(:ban, avoid => '{4}');
SELECT edges, format FROM kdsp_graph_info(kdsp_prepare('TABLE streets', :ban)::text::kdsp_graph);
DELETE FROM streets WHERE id = 9;

-- A route may turn back at a stop, unless that is banned. A stop lifts no ban.
SELECT * FROM pg_temp.routes(:ban, via => '{7}');
SELECT * FROM pg_temp.routes(:ban, via => '{2}');
SELECT count(*) FROM pg_temp.routes('SELECT ARRAY[7, 7] AS path', via => '{7}');

-- A ban over three edges leaves each two of them open.
SELECT * FROM pg_temp.routes('SELECT ARRAY[1, 2, 8] AS path');
SELECT * FROM pg_temp.routes('SELECT ARRAY[1, 2, 8] AS path', 8);

-- Penalties fall on the last edge and add up. A dear one is worth the way round.
SELECT * FROM pg_temp.routes('SELECT ARRAY[1, 2] AS path, 1.5 AS cost FROM generate_series(1, 2)');
SELECT * FROM pg_temp.routes('SELECT ARRAY[1, 2] AS path, 100 AS cost');
SELECT cost, (SELECT min(r.cost) FROM pg_temp.routes(format('SELECT ARRAY[1, 2] AS path, %s AS cost', p.cost)) r)
FROM unnest(ARRAY['NULL', 'NULL::int', '-1', $$'Infinity'::float8$$, '0', '2::numeric']) p (cost);

-- Forms of path. Those that cannot be travelled do no harm.
CREATE DOMAIN pg_temp.edge_id AS int;
PREPARE turns AS SELECT ARRAY[1, 2] AS path;
SELECT sql, (SELECT cost FROM pg_temp.routes(sql))
FROM unnest(ARRAY['turns', $$SELECT '{1,2}'::int2[] AS "PATH"$$, $$SELECT '[5:6]={1,2}'::int8[] AS path$$,
                  'SELECT ARRAY[1.0, 2.0] AS path', $$SELECT '{1,2}'::pg_temp.edge_id[] AS path$$,
                  'SELECT NULL AS path', $$SELECT '{}'::int[] AS path$$,
                  'SELECT ARRAY[1, 2] AS path WHERE false']) sql;
SELECT * FROM pg_temp.routes($$SELECT unnest('{"{1,99}","{1,8}","{4,3}"}'::text[])::int[] AS path$$);

-- Restrictions SQL is part of what a LATERAL call's graph is known by, and may be volatile.
SELECT edge, cost
FROM unnest('{2,7,2}'::int[]) edge,
     kdsp_alternatives('TABLE streets', 1, 3, restrictions_sql => format('SELECT ARRAY[1, %s] AS path', edge));
SELECT count(DISTINCT cost)
FROM generate_series(1, 50) n,
     kdsp_alternatives('TABLE streets', 1, 3 + 0 * n,
                       restrictions_sql => 'SELECT ARRAY[1, 2] AS path, random() AS cost');
DROP TABLE streets;
