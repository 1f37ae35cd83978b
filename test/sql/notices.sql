-- Why there is no answer. 1 - 2 - 3 - 4 - 5 runs both ways, 5 > 6 one way, and 8 - 9 is an island.
CREATE TEMP TABLE roads (id, source, target, cost, reverse_cost) AS
VALUES (1, 1, 2, 1, 1), (2, 2, 3, 1, 1), (3, 3, 4, 1, 1), (4, 4, 5, 1, 1), (5, 5, 6, 1, -1),
       (6, 8, 9, 1, 1), (7, 1, 5, -1, -1);
CREATE TEMP VIEW one_way AS SELECT id, source, target, cost FROM roads;
\pset format unaligned
\pset tuples_only on

SELECT * FROM kdsp_exact('TABLE roads', 1, 9);
SELECT * FROM kdsp_findkspd('TABLE roads', 6, 1);
SELECT * FROM kdsp_alternatives('TABLE roads', 1, 5, avoid => '{2}');
SELECT * FROM kdsp_alternatives('TABLE roads', 1, 5, restrictions_sql => 'SELECT ARRAY[1, 2] path');
SELECT * FROM kdsp_alternatives('TABLE roads', 1, 2, via => '{6}');
SELECT * FROM kdsp_alternatives('TABLE roads', 1, 3, via => '{2}',
                                restrictions_sql => 'SELECT ARRAY[1, 1] path UNION SELECT ARRAY[1, 2]');

-- Without reverse_cost, unless that does not matter.
SELECT * FROM kdsp_routes('TABLE one_way', 3, 1);
SELECT * FROM kdsp_routes(kdsp_build_graph('TABLE one_way'), 3, 1);
SELECT * FROM kdsp_routes('TABLE one_way', 1, 9, directed => false);
SELECT * FROM kdsp_routes(kdsp_build_graph('TABLE roads'), 6, 1);

-- Nothing is missing here.
SELECT * FROM kdsp_routes('TABLE roads', 1, 1);
SELECT * FROM kdsp_routes('TABLE roads', 1, 9, k => 0);

-- Once a statement, however many calls and places it has.
SELECT * FROM generate_series(1, 5) source, kdsp_routes('TABLE roads', source, 9);
SELECT * FROM kdsp_batch('TABLE roads', 'SELECT generate_series(0, 5) source, 8 target');
SELECT cost FROM kdsp_exact('TABLE roads', 1, 9) UNION SELECT cost FROM kdsp_exact('TABLE roads', 2, 9);

-- Ids in avoid that no edge has. A closed edge has one.
SELECT cost FROM kdsp_alternatives('TABLE roads', 1, 5, avoid => '{6,7}');
SELECT cost FROM kdsp_alternatives('TABLE roads', 1, 5, avoid => '{4000123,4000123}');
SELECT cost FROM generate_series(2, 4) target,
    kdsp_alternatives(kdsp_prepare('TABLE roads'), 1, target, avoid => '{4000124,6,4000123}');

-- A table's name in place of a query.
\set VERBOSITY default
\set SHOW_CONTEXT never
SELECT * FROM kdsp_exact('roads', 1, 2);
\echo :SQLSTATE
SELECT kdsp_prepare(' osm."Bob''s Roads"; ');
SELECT * FROM kdsp_batch('TABLE roads', 'pairs');
SELECT kdsp_prepare('TABLE roads', 'Restrictions');
SELECT * FROM kdsp_exact('SELECT FROM', 1, 2);
