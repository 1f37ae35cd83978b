\echo Use "ALTER EXTENSION kdsp UPDATE TO '0.2.0'" to load this file. \quit

-- Naming the support function loads the library, and so its planner hooks, before a session's first
-- call is planned.
ALTER FUNCTION kdsp_exact(text, bigint, bigint, integer, float8, boolean, text, float8, interval)
SUPPORT kdsp_planner_support;
ALTER FUNCTION kdsp_ssvp_dml(text, bigint, bigint, integer, float8, boolean, text, float8, interval)
SUPPORT kdsp_planner_support;
ALTER FUNCTION kdsp_ssvp_greedy(text, bigint, bigint, integer, float8, boolean, text, float8, interval)
SUPPORT kdsp_planner_support;
ALTER FUNCTION kdsp_findkspd(text, bigint, bigint, integer, float8, boolean, text, float8, interval)
SUPPORT kdsp_planner_support;
ALTER FUNCTION kdsp_routes(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval, text, boolean)
SUPPORT kdsp_planner_support;
ALTER FUNCTION kdsp_batch(
    text, text, integer, float8, boolean, text, float8, interval, text, boolean)
SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_planner_support(internal)
IS 'has the planner charge every call, and make each only once';
