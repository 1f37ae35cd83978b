-- The route costs of each method on some Edges SQL: one list when all four agree.
CREATE FUNCTION pg_temp.costs(edges text, start_vid bigint, end_vid bigint, k int DEFAULT 3,
                              theta float8 DEFAULT 0.5, directed bool DEFAULT true)
RETURNS TABLE (costs float8[], methods text) LANGUAGE sql AS $$
    SELECT costs, CASE count(*) WHEN 4 THEN 'all' ELSE string_agg(method, ' ' ORDER BY method) END
    FROM (SELECT method, ARRAY(SELECT cost FROM kdsp_routes(edges, $2, $3, k, theta, directed,
                                                            method => method)) AS costs
          FROM unnest('{exact,ssvp_dml,ssvp_greedy,findkspd}'::text[]) method) answers
    GROUP BY costs ORDER BY costs
$$;
CREATE FUNCTION pg_temp.one_way(rows text) RETURNS text LANGUAGE sql
RETURN 'SELECT * FROM (VALUES ' || rows || ') e (id, source, target, cost)';
CREATE FUNCTION pg_temp.two_way(rows text) RETURNS text LANGUAGE sql
RETURN 'SELECT * FROM (VALUES ' || rows || ') e (id, source, target, cost, reverse_cost)';
\pset format unaligned
\pset tuples_only on

-- Parallel edges are three roads.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,30), (2,1,2,10), (3,1,2,20)'), 1, 2);
-- theta = 1 lists all four simple paths of a square with a diagonal.
SELECT cost FROM kdsp_exact(pg_temp.one_way('(1,0,1,1), (2,1,3,2), (3,0,2,4), (4,2,3,8), (5,1,2,16)'),
                            0, 3, k => 8, theta => 1, directed => false) WHERE seq = 1;
-- The cheapest come first, and 0 is an id. A lone edge from start to end has no via vertex.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(0,4,0,90), (1,4,5,1), (2,5,0,1), (3,4,0,7)'), 4, 0, k => 2);
-- A similarity of 28/100 is too much for theta = 0.28, and passes just above it.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,28), (2,2,3,30), (3,2,3,42)'), 1, 3, theta => 0.28);
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,28), (2,2,3,30), (3,2,3,42)'), 1, 3, theta => 0.281);
-- A short detour is too like the first route; a long one is not.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,6), (2,2,3,1), (3,2,3,2), (4,2,3,9)'), 1, 3, k => 2);
-- The only two disjoint routes both avoid part of the shortest.
SELECT array_agg(cost) FROM kdsp_routes(pg_temp.one_way('(1,1,2,2), (2,2,3,2), (3,3,4,2), (4,1,3,7), (5,2,4,8)'),
                                        1, 4, k => 2, theta => 0, method => 'exact');

-- Repeated rows are one road at its cheapest, also when the two directions come apart.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,8), (1,1,2,3), (1,2,1,5)'), 1, 2);
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,8), (1,1,2,3), (1,2,1,5)'), 2, 1);
-- One id with other ends is another edge.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,2), (1,2,3,3)'), 1, 3);
-- Undirected, an edge has its smaller open cost.
SELECT * FROM pg_temp.costs(pg_temp.two_way('(1,1,2,7,2), (2,2,3,-1,10)'), 1, 3, directed => false);
-- Closed directions: no reverse_cost, a negative cost, infinite ones.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,3)'), 2, 1);
SELECT * FROM pg_temp.costs(pg_temp.two_way('(1,1,2,-1,3), (2,1,2,6,-1)'), 1, 2);
SELECT * FROM pg_temp.costs(pg_temp.one_way($$(1,1,2,'Infinity'::float8), (2,1,2,'-Infinity'), (3,1,2,9)$$), 1, 2);
-- Zero costs and loops.
SELECT * FROM pg_temp.costs(pg_temp.two_way('(1,1,1,0,0), (2,1,2,0,0), (3,2,3,2,2), (4,1,3,5,5)'), 1, 3);
-- The ends of the id range.
SELECT nodes, edges FROM kdsp_routes(
    pg_temp.one_way('(-9223372036854775808,-9223372036854775808,0,1), (9223372036854775807,0,9223372036854775807,1)'),
    '-9223372036854775808', 9223372036854775807);

-- No rows: two components, start = end, k = 0, unknown vertices, no edges.
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,1), (2,3,4,1)'), 1, 4);
SELECT * FROM pg_temp.costs(pg_temp.two_way('(1,1,2,1,1)'), 2, 2);
SELECT * FROM pg_temp.costs(pg_temp.one_way('(1,1,2,1)'), 1, 2, k => 0);
SELECT count(*) FROM kdsp_exact(pg_temp.one_way('(1,1,2,1)'), 1, 404);
SELECT count(*) FROM kdsp_exact(pg_temp.one_way('(1,1,2,1)') || ' WHERE false', 1, 2);

-- Every number type, and domains over them, as ids and as costs.
CREATE DOMAIN pg_temp.whole AS int;
CREATE DOMAIN pg_temp.nested AS pg_temp.whole;
SELECT type, nodes, edges, costs
FROM unnest('{int2,int4,int8,float4,float8,"numeric(9,2)",pg_temp.nested}'::text[]) type,
     kdsp_routes(format('SELECT -7::%1$s id, 1::%1$s source, 2::%1$s target, -1::%1$s AS cost,
                                5::%1$s reverse_cost', type), 2, 1);
-- Other letter cases, gid, any column order, other columns and a closing semicolon.
SELECT * FROM kdsp_exact('SELECT 2.5 "Cost", NULL::text AS name, 2 "TARGET", 1 "Source", 8 "GID" ; ', 1, 2);
-- id comes before gid, and an exact name before another case.
SELECT * FROM kdsp_exact('SELECT 8 gid, 9 id, 1 source, 2 target, 3 "COST", 4 AS cost', 1, 2);

-- CTEs, temporary tables, views and prepared statements.
CREATE TEMP TABLE roads AS SELECT 1 AS id, 1 AS source, 2 AS target, 4 AS cost;
CREATE TEMP VIEW road_view AS TABLE roads;
PREPARE all_roads AS TABLE roads;
PREPARE "Scaled Roads" (int) AS SELECT id, source, target, cost * $1 AS cost FROM roads;
SELECT edges_sql, cost
FROM unnest(ARRAY['WITH r AS (TABLE roads) TABLE r', 'TABLE road_view -- a comment', 'all_roads',
                  ' ALL_ROADS; ', 'EXECUTE all_roads', 'EXECUTE "Scaled Roads" (10)']) edges_sql,
     kdsp_exact(edges_sql, 1, 2);

-- Edges SQL may call kdsp.
SELECT * FROM kdsp_exact($$SELECT edge AS id, 5 AS source, 6 AS target, cost + 1 AS cost
                           FROM kdsp_exact('TABLE roads', 1, 2)$$, 5, 6);
