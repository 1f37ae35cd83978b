\echo Use "ALTER EXTENSION kdsp_postgis UPDATE TO '0.3.0'" to load this file. \quit

-- Types are named with their extensions' schemas, because the schema that this is installed in may
-- hold others of the same names. No function is strict: a NULL option stands for its default.
DO $install$
BEGIN
    EXECUTE pg_catalog.format($script$

CREATE FUNCTION kdsp_disjoint_lines(
    edges_sql text, start_point %1$s.geometry, end_point %1$s.geometry,
    k integer DEFAULT 2, disjoint text DEFAULT 'vertices', risks_sql text DEFAULT NULL,
    apart float8 DEFAULT 0, end_zone float8 DEFAULT NULL, existing bigint[] DEFAULT '{}',
    other_ends %1$s.geometry[] DEFAULT '{}', avoid bigint[] DEFAULT '{}',
    max_stretch float8 DEFAULT 'Infinity', strict boolean DEFAULT false,
    time_limit interval DEFAULT '10 seconds', max_snap float8 DEFAULT 1000,
    directed boolean DEFAULT true, restrictions_sql text DEFAULT NULL)
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, exposure bigint, close_length float8,
    shared_edges bigint[], shared_nodes bigint[], shared_risks text[],
    edges bigint[], costs float8[], status text, gap float8,
    geom %1$s.geometry, shared_geom %1$s.geometry)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE PARALLEL UNSAFE COST 25000 ROWS 2 SUPPORT %2$s.kdsp_planner_support;
COMMENT ON FUNCTION kdsp_disjoint_lines(
    text, %1$s.geometry, %1$s.geometry, integer, text, text, float8, float8,
    bigint[], %1$s.geometry[], bigint[], float8, boolean, interval, float8, boolean, text)
IS 'routes between two points that cannot fail together, one line per route';

CREATE FUNCTION kdsp_disjoint_lines(
    graph %2$s.kdsp_graph, start_point %1$s.geometry, end_point %1$s.geometry,
    k integer DEFAULT 2, disjoint text DEFAULT 'vertices', risks_sql text DEFAULT NULL,
    apart float8 DEFAULT 0, end_zone float8 DEFAULT NULL, existing bigint[] DEFAULT '{}',
    other_ends %1$s.geometry[] DEFAULT '{}', avoid bigint[] DEFAULT '{}',
    max_stretch float8 DEFAULT 'Infinity', strict boolean DEFAULT false,
    time_limit interval DEFAULT '10 seconds', max_snap float8 DEFAULT 1000)
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, exposure bigint, close_length float8,
    shared_edges bigint[], shared_nodes bigint[], shared_risks text[],
    edges bigint[], costs float8[], status text, gap float8,
    geom %1$s.geometry, shared_geom %1$s.geometry)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE PARALLEL UNSAFE COST 25000 ROWS 2 SUPPORT %2$s.kdsp_planner_support;
COMMENT ON FUNCTION kdsp_disjoint_lines(
    %2$s.kdsp_graph, %1$s.geometry, %1$s.geometry, integer, text, text, float8, float8,
    bigint[], %1$s.geometry[], bigint[], float8, boolean, interval, float8)
IS 'kdsp_disjoint_lines on a prepared graph';

CREATE FUNCTION kdsp_topology(
    lines_sql text, tolerance float8 DEFAULT 0, join_crossings boolean DEFAULT false)
RETURNS TABLE (
    id bigint, line_id bigint, source bigint, target bigint, cost float8, reverse_cost float8,
    component bigint, geom %1$s.geometry)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE COST 25000 ROWS 10000;
COMMENT ON FUNCTION kdsp_topology(text, float8, boolean)
IS 'cuts lines into edges where they meet, as Edges SQL';

    $script$, VARIADIC ARRAY(
        SELECT extnamespace::pg_catalog.regnamespace
        FROM pg_catalog.pg_extension
        WHERE extname OPERATOR(pg_catalog.=) ANY ('{postgis,kdsp}')
        ORDER BY extname OPERATOR(pg_catalog.=) 'kdsp'));
END
$install$;
