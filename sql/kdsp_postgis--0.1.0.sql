\echo Use "CREATE EXTENSION kdsp_postgis" to load this file. \quit

-- The geometry type is named with PostGIS's schema, because the schema that this is installed in
-- comes first in the search path and may hold another. Before PostgreSQL 16 that takes dynamic SQL.
DO $install$
BEGIN
    EXECUTE pg_catalog.format($script$

CREATE FUNCTION kdsp_lines(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds', method text DEFAULT 'ssvp_dml',
    fill boolean DEFAULT false)
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, max_similarity float8, edges bigint[],
    status text, gap float8, geom %1$s.geometry)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 3;
COMMENT ON FUNCTION kdsp_lines(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval, text, boolean)
IS 'dissimilar routes between two vertices, one line per route';

CREATE FUNCTION kdsp_lines_between(
    edges_sql text, start_point %1$s.geometry, end_point %1$s.geometry,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds', method text DEFAULT 'ssvp_dml',
    fill boolean DEFAULT false, max_snap float8 DEFAULT 'Infinity')
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, max_similarity float8, edges bigint[],
    status text, gap float8, geom %1$s.geometry)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 3;
COMMENT ON FUNCTION kdsp_lines_between(
    text, %1$s.geometry, %1$s.geometry, integer, float8, boolean, text, float8, interval, text,
    boolean, float8)
IS 'dissimilar routes between two points, each snapped to its nearest open edge';

    $script$, (
        SELECT extnamespace::pg_catalog.regnamespace
        FROM pg_catalog.pg_extension
        WHERE extname OPERATOR(pg_catalog.=) 'postgis'));
END
$install$;
