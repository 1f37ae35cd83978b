\echo Use "ALTER EXTENSION kdsp UPDATE TO '0.3.0'" to load this file. \quit

-- Pairs SQL may do what no part of a parallel query may, such as starting a subtransaction.
ALTER FUNCTION kdsp_batch(
    kdsp_graph, text, integer, float8, text, float8, interval, text, boolean)
PARALLEL UNSAFE;

COMMENT ON FUNCTION kdsp_planner_support(internal)
IS 'has the planner charge every call, and keep workers from repeating one';
