\echo Use "ALTER EXTENSION kdsp_postgis UPDATE TO '0.3.0'" to load this file. \quit

-- Types are named with their extensions' schemas, because the schema that this is installed in may
-- hold others of the same names. No function is strict: a NULL option stands for its default.
DO $install$
BEGIN
    EXECUTE pg_catalog.format($script$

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
