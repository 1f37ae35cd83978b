\echo Use "ALTER EXTENSION kdsp UPDATE TO '0.3.0'" to load this file. \quit

-- Pairs SQL may do what no part of a parallel query may, such as starting a subtransaction.
ALTER FUNCTION kdsp_batch(
    kdsp_graph, text, integer, float8, text, float8, interval, text, boolean)
PARALLEL UNSAFE;

COMMENT ON FUNCTION kdsp_planner_support(internal)
IS 'has the planner charge every call, and keep workers from repeating one';

CREATE FUNCTION kdsp_shared_files(
    OUT datid oid, OUT toast_relid oid, OUT bytes bigint, OUT last_used timestamptz,
    OUT is_ready boolean, OUT path text)
RETURNS SETOF record
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL SAFE ROWS 10;
COMMENT ON FUNCTION kdsp_shared_files() IS 'the rows behind kdsp_shared_graphs';

CREATE VIEW kdsp_shared_graphs AS
SELECT d.datname, c.oid::pg_catalog.regclass AS relation, f.bytes, f.last_used, f.is_ready, f.path
FROM kdsp_shared_files() f
LEFT JOIN pg_catalog.pg_database d ON d.oid OPERATOR(pg_catalog.=) f.datid
LEFT JOIN pg_catalog.pg_class c ON c.reltoastrelid OPERATOR(pg_catalog.=) f.toast_relid
    AND d.datname OPERATOR(pg_catalog.=) pg_catalog.current_database();
COMMENT ON VIEW kdsp_shared_graphs IS 'the stored graphs that this server holds for all connections';

REVOKE ALL ON FUNCTION kdsp_shared_files() FROM PUBLIC;
GRANT EXECUTE ON FUNCTION kdsp_shared_files() TO pg_monitor;
GRANT SELECT ON kdsp_shared_graphs TO pg_monitor;

-- Risks SQL may do what no part of a parallel query may, on a stored graph too. These are not
-- strict: a NULL option stands for its default.

CREATE FUNCTION kdsp_disjoint(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 2, disjoint text DEFAULT 'vertices', risks_sql text DEFAULT NULL,
    apart float8 DEFAULT 0, end_zone float8 DEFAULT NULL, existing bigint[] DEFAULT '{}',
    other_ends bigint[] DEFAULT '{}', avoid bigint[] DEFAULT '{}',
    max_stretch float8 DEFAULT 'Infinity', strict boolean DEFAULT false,
    time_limit interval DEFAULT '10 seconds',
    directed boolean DEFAULT true, restrictions_sql text DEFAULT NULL)
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, exposure bigint, close_length float8,
    shared_edges bigint[], shared_nodes bigint[], shared_risks text[],
    nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE PARALLEL UNSAFE COST 25000 ROWS 2 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_disjoint(
    text, bigint, bigint, integer, text, text, float8, float8,
    bigint[], bigint[], bigint[], float8, boolean, interval, boolean, text)
IS 'routes that cannot fail together, or else share the least, one row per route';

CREATE FUNCTION kdsp_disjoint(
    graph kdsp_graph, start_vid bigint, end_vid bigint,
    k integer DEFAULT 2, disjoint text DEFAULT 'vertices', risks_sql text DEFAULT NULL,
    apart float8 DEFAULT 0, end_zone float8 DEFAULT NULL, existing bigint[] DEFAULT '{}',
    other_ends bigint[] DEFAULT '{}', avoid bigint[] DEFAULT '{}',
    max_stretch float8 DEFAULT 'Infinity', strict boolean DEFAULT false,
    time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, exposure bigint, close_length float8,
    shared_edges bigint[], shared_nodes bigint[], shared_risks text[],
    nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE PARALLEL UNSAFE COST 25000 ROWS 2 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_disjoint(
    kdsp_graph, bigint, bigint, integer, text, text, float8, float8,
    bigint[], bigint[], bigint[], float8, boolean, interval)
IS 'kdsp_disjoint on a stored graph';
