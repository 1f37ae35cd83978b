\echo Use "ALTER EXTENSION kdsp_postgis UPDATE TO '0.2.0'" to load this file. \quit

-- The released functions get kdsp's planner support. They and it are found through the catalog,
-- because the schema that this is installed in may hold others of the same names.
DO $support$
DECLARE
    member pg_catalog.regprocedure;
BEGIN
    FOR member IN
        SELECT objid
        FROM pg_catalog.pg_depend
        JOIN pg_catalog.pg_extension e ON refobjid OPERATOR(pg_catalog.=) e.oid
        WHERE extname OPERATOR(pg_catalog.=) 'kdsp_postgis' AND deptype OPERATOR(pg_catalog.=) 'e'
    LOOP
        EXECUTE pg_catalog.format('ALTER FUNCTION %s SUPPORT %s.kdsp_planner_support', member, (
            SELECT extnamespace::pg_catalog.regnamespace
            FROM pg_catalog.pg_extension
            WHERE extname OPERATOR(pg_catalog.=) 'kdsp'));
    END LOOP;
END
$support$;

-- The types are named with their extensions' schemas, for the same reason. The functions are not
-- strict: a NULL option stands for its default.
DO $install$
BEGIN
    EXECUTE pg_catalog.format($script$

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
