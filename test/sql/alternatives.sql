\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
-- From 1 to 4: by 2, by 3, by 2 with a way round one block, and against a one-way street.
CREATE TABLE streets (id int, source int, target int, cost float8, reverse_cost float8);
INSERT INTO streets VALUES
    (1, 1, 2, 45, 45), (2, 2, 5, 10, 10), (3, 5, 4, 45, 45), (4, 1, 3, 55, 55), (5, 3, 4, 55, 55),
    (6, 2, 6, 6, 6), (7, 6, 5, 6, 6), (8, 7, 1, 50, 1000000), (9, 7, 4, 50, 50), (10, 4, 8, 900, -1);
\set e '''TABLE streets'''

-- The best route first. The way round the block is no natural path, whatever theta.
SELECT * FROM kdsp_alternatives(:e, 1, 4);
SELECT path_id, edges FROM kdsp_alternatives(:e, 1, 4, theta => 1);
SELECT path_id, edges FROM kdsp_alternatives(:e, 1, 4, theta => 1, local_optimality => 0.11);
SELECT path_id, edges, round(path_size::numeric, 4)
FROM kdsp_alternatives(:e, 1, 4, fill => true, local_optimality => 0);

-- At local_optimality 0 it is kdsp_routes.
SELECT method, ARRAY(SELECT (cost, edges, gap)::text
                     FROM kdsp_alternatives(:e, 1, 4, 4, 0.95, 'jaccard', 'Infinity', 0, method))
             = ARRAY(SELECT (cost, edges, gap)::text
                     FROM kdsp_routes(:e, 1, 4, 4, 0.95, method => method))
FROM unnest('{exact,ssvp_dml,ssvp_greedy,findkspd}'::text[]) method;

-- NULL
SELECT path_id, edges
FROM kdsp_alternatives(:e, 1, 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
SELECT count(*) FROM kdsp_alternatives(:e, NULL, 4);
SELECT count(*) FROM kdsp_alternatives(kdsp_prepare(:e, NULL, NULL), 1, NULL);

-- avoid
SELECT path_id, edges FROM kdsp_alternatives(:e, 1, 4, avoid => '{2,2,99}');
SELECT path_id, edges FROM kdsp_alternatives(kdsp_build_graph(:e), 1, 4, avoid => '{1}', method => 'exact');
SELECT count(*) FROM kdsp_alternatives(:e, 1, 8, avoid => '{10}');

-- via: in order, turning back, round trips, and legs without a route.
SELECT path_id, cost, stretch, nodes, gap FROM kdsp_alternatives(:e, 1, 4, via => '{3}');
SELECT path_id, cost, nodes FROM kdsp_alternatives(:e, 1, 3, 1, via => '{2,2,6}');
SELECT path_id, cost, nodes, round(max_similarity::numeric, 3) FROM kdsp_alternatives(:e, 1, 1, via => '{4}');
SELECT count(*) FROM kdsp_alternatives(:e, 1, 1, via => '{1}');
SELECT count(*) FROM kdsp_alternatives(:e, 1, 4, via => '{2,8}');
SELECT count(*) FROM kdsp_alternatives(:e, 1, 4, via => '{99}');

-- A ferry that all routes take hides the alternatives, unless it weighs nothing. The released
-- functions do not read that column, but honour it in a prepared graph.
\set w '''SELECT *, CASE id WHEN 10 THEN 0 ELSE cost END AS "Overlap_Weight" FROM streets'''
SELECT path_id, edges FROM kdsp_alternatives(:e, 1, 8, local_optimality => 0);
SELECT path_id, edges, max_similarity, path_size FROM kdsp_alternatives(:w, 1, 8, local_optimality => 0);
SELECT count(*) FROM kdsp_routes(:w, 1, 8, max_stretch => 2);
SELECT count(*) FROM kdsp_routes(kdsp_build_graph(:w), 1, 8, max_stretch => 2);
SELECT count(*) FROM kdsp_routes(kdsp_prepare(:w), 1, 8, max_stretch => 2);
SELECT count(*) FROM kdsp_alternatives('SELECT *, cost AS overlap_weight FROM streets WHERE id <> 8', 1, 4,
                                       method => 'exact');
DROP TABLE streets;
