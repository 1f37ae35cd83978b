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
