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

-- These are not strict: a NULL option stands for its default.

CREATE FUNCTION kdsp_alternatives(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.7, similarity text DEFAULT 'shorter',
    max_stretch float8 DEFAULT 1.4, local_optimality float8 DEFAULT NULL,
    method text DEFAULT 'ssvp_greedy', via bigint[] DEFAULT '{}', avoid bigint[] DEFAULT '{}',
    fill boolean DEFAULT false, time_limit interval DEFAULT '10 seconds',
    directed boolean DEFAULT true, restrictions_sql text DEFAULT NULL)
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, max_similarity float8, path_size float8,
    nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE COST 25000 ROWS 3 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_alternatives(
    text, bigint, bigint, integer, float8, text, float8, float8, text, bigint[], bigint[], boolean,
    interval, boolean, text)
IS 'the best route, then others that a person would take, one row per route';

CREATE FUNCTION kdsp_alternatives(
    graph kdsp_graph, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.7, similarity text DEFAULT 'shorter',
    max_stretch float8 DEFAULT 1.4, local_optimality float8 DEFAULT NULL,
    method text DEFAULT 'ssvp_greedy', via bigint[] DEFAULT '{}', avoid bigint[] DEFAULT '{}',
    fill boolean DEFAULT false, time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (
    path_id integer, cost float8, stretch float8, max_similarity float8, path_size float8,
    nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME', 'kdsp_alternatives_stored'
LANGUAGE C STABLE PARALLEL SAFE COST 25000 ROWS 3 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_alternatives(
    kdsp_graph, bigint, bigint, integer, float8, text, float8, float8, text, bigint[], bigint[],
    boolean, interval)
IS 'kdsp_alternatives on a stored graph';

CREATE FUNCTION kdsp_prepare(
    edges_sql text, restrictions_sql text DEFAULT NULL, directed boolean DEFAULT true)
RETURNS kdsp_graph
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE COST 25000;
COMMENT ON FUNCTION kdsp_prepare(text, text, boolean)
IS 'builds a graph for serving, with its restrictions, overlap weights and lines';
