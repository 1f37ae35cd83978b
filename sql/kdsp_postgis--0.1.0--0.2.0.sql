\echo Use "ALTER EXTENSION kdsp_postgis UPDATE TO '0.2.0'" to load this file. \quit

-- Types and kdsp's planner support are named with their extensions' schemas, because the schema
-- that this is installed in may hold others of the same names. Functions are named one by one,
-- because an extension's owner can add members of their own to it.
DO $install$
BEGIN
    EXECUTE pg_catalog.format($script$

ALTER FUNCTION kdsp_lines(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval, text, boolean)
SUPPORT %2$s.kdsp_planner_support;
ALTER FUNCTION kdsp_lines_between(
    text, %1$s.geometry, %1$s.geometry, integer, float8, boolean, text, float8, interval, text,
    boolean, float8)
SUPPORT %2$s.kdsp_planner_support;

-- These are not strict: a NULL option stands for its default.

CREATE FUNCTION kdsp_alternative_lines(
    edges_sql text, start_point %1$s.geometry, end_point %1$s.geometry,
    k integer DEFAULT 3, theta float8 DEFAULT 0.7, similarity text DEFAULT 'shorter',
    max_stretch float8 DEFAULT 1.4, local_optimality float8 DEFAULT NULL,
    method text DEFAULT 'ssvp_greedy', via %1$s.geometry[] DEFAULT '{}',
    avoid bigint[] DEFAULT '{}', fill boolean DEFAULT false,
    time_limit interval DEFAULT '10 seconds', max_snap float8 DEFAULT 1000,
    directed boolean DEFAULT true, restrictions_sql text DEFAULT NULL)
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, max_similarity float8, path_size float8,
    edges bigint[], costs float8[], status text, gap float8, geom %1$s.geometry)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE COST 25000 ROWS 3 SUPPORT %2$s.kdsp_planner_support;
COMMENT ON FUNCTION kdsp_alternative_lines(
    text, %1$s.geometry, %1$s.geometry, integer, float8, text, float8, float8, text,
    %1$s.geometry[], bigint[], boolean, interval, float8, boolean, text)
IS 'the best route between two points, then others that a person would take, one line per route';

CREATE FUNCTION kdsp_alternative_lines(
    graph %2$s.kdsp_graph, start_point %1$s.geometry, end_point %1$s.geometry,
    k integer DEFAULT 3, theta float8 DEFAULT 0.7, similarity text DEFAULT 'shorter',
    max_stretch float8 DEFAULT 1.4, local_optimality float8 DEFAULT NULL,
    method text DEFAULT 'ssvp_greedy', via %1$s.geometry[] DEFAULT '{}',
    avoid bigint[] DEFAULT '{}', fill boolean DEFAULT false,
    time_limit interval DEFAULT '10 seconds', max_snap float8 DEFAULT 1000)
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, max_similarity float8, path_size float8,
    edges bigint[], costs float8[], status text, gap float8, geom %1$s.geometry)
AS 'MODULE_PATHNAME'
LANGUAGE C STABLE PARALLEL SAFE COST 25000 ROWS 3 SUPPORT %2$s.kdsp_planner_support;
COMMENT ON FUNCTION kdsp_alternative_lines(
    %2$s.kdsp_graph, %1$s.geometry, %1$s.geometry, integer, float8, text, float8, float8, text,
    %1$s.geometry[], bigint[], boolean, interval, float8)
IS 'kdsp_alternative_lines on a prepared graph';

    $script$, VARIADIC ARRAY(
        SELECT extnamespace::pg_catalog.regnamespace
        FROM pg_catalog.pg_extension
        WHERE extname OPERATOR(pg_catalog.=) ANY ('{postgis,kdsp}')
        ORDER BY extname OPERATOR(pg_catalog.=) 'kdsp'));
END
$install$;
