CREATE TEMP VIEW roads (id, source, target, cost) AS
VALUES (1, 1, 2, 1), (2, 2, 3, 1), (3, 1, 3, 5), (3, 1, 3, 6), (4, 3, 3, 1);
CREATE TEMP TABLE graphs AS
SELECT directed, kdsp_build_graph('TABLE roads', directed) AS graph FROM unnest('{t,f}'::bool[]) directed;

SELECT info.* FROM graphs, kdsp_graph_info(graph) info;
SELECT * FROM kdsp_graph_info(kdsp_build_graph('SELECT * FROM roads WHERE false'));
SELECT directed, nodes, cost FROM graphs, kdsp_routes(graph, 3, 1);
SELECT (SELECT sum(cost) FROM kdsp_exact(graph, 1, 3)) AS exact,
       (SELECT sum(cost) FROM kdsp_findkspd(graph, 1, 3, 1)) AS findkspd,
       (SELECT sum(cost) FROM kdsp_ssvp_dml(graph, 1, 3, 3, 0.5, 'longer', 2, '1 s')) AS dml,
       (SELECT sum(cost) FROM kdsp_ssvp_greedy(graph => graph, start_vid => 1, end_vid => 3)) AS greedy
FROM graphs WHERE directed;

-- Text survives a round trip, and row order leaves no trace in it.
SELECT graph::text::kdsp_graph::text = graph::text AS round_trip,
       kdsp_build_graph('SELECT * FROM roads ORDER BY cost DESC', directed)::text = graph::text AS same
FROM graphs;

-- Untyped literals and parameters mean Edges SQL.
PREPARE untyped AS SELECT count(*) FROM kdsp_routes($1, $2, $3, $4);
PREPARE untyped_batch AS SELECT count(*) FROM kdsp_batch($1, $2);
SELECT name, parameter_types FROM pg_prepared_statements ORDER BY name;

-- A PL/pgSQL variable that changes between two calls from one place.
DO $$
DECLARE
    graph kdsp_graph;
BEGIN
    FOR graph IN SELECT graphs.graph FROM graphs LOOP
        RAISE NOTICE 'directed %, % routes', (kdsp_graph_info(graph)).directed,
            (SELECT count(*) FROM kdsp_routes(graph, 3, 1));
    END LOOP;
END $$;

-- Damaged text
SELECT 'SELECT 1'::kdsp_graph;
SELECT ''::kdsp_graph;
SELECT left(graph::text, -1)::kdsp_graph FROM graphs;
SELECT left(graph::text, -2)::kdsp_graph FROM graphs;
SELECT overlay(graph::text PLACING 'f' FROM 101)::kdsp_graph FROM graphs;
