\echo Use "CREATE EXTENSION kdsp" to load this file. \quit

CREATE FUNCTION kdsp_version() RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION kdsp_version() IS 'version of the loaded kdsp library';

-- Routing on Edges SQL. It can hold any function or temporary table, so these are volatile and
-- stay out of parallel plans.

CREATE FUNCTION kdsp_exact(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 100;
COMMENT ON FUNCTION kdsp_exact(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval)
IS 'up to k dissimilar routes of the least total cost, among all simple paths';

CREATE FUNCTION kdsp_ssvp_dml(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 100;
COMMENT ON FUNCTION kdsp_ssvp_dml(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval)
IS 'up to k dissimilar routes of the least total cost, among simple single-via paths';

CREATE FUNCTION kdsp_ssvp_greedy(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 100;
COMMENT ON FUNCTION kdsp_ssvp_greedy(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval)
IS 'up to k routes, each the shortest single-via path dissimilar to those before';

CREATE FUNCTION kdsp_findkspd(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 100;
COMMENT ON FUNCTION kdsp_findkspd(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval)
IS 'up to k routes, each the shortest simple path dissimilar to those before';

CREATE FUNCTION kdsp_routes(
    edges_sql text, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds', method text DEFAULT 'ssvp_dml',
    fill boolean DEFAULT false)
RETURNS TABLE (
    start_vid bigint, end_vid bigint, path_id integer, cost float8, stretch float8,
    max_similarity float8, nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 3;
COMMENT ON FUNCTION kdsp_routes(
    text, bigint, bigint, integer, float8, boolean, text, float8, interval, text, boolean)
IS 'dissimilar routes by any method, one row per route';

CREATE FUNCTION kdsp_batch(
    edges_sql text, pairs_sql text,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, directed boolean DEFAULT true,
    similarity text DEFAULT 'jaccard', max_stretch float8 DEFAULT 'Infinity',
    time_limit interval DEFAULT '10 seconds', method text DEFAULT 'ssvp_dml',
    fill boolean DEFAULT false)
RETURNS TABLE (
    start_vid bigint, end_vid bigint, path_id integer, cost float8, stretch float8,
    max_similarity float8, nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE STRICT COST 25000 ROWS 1000;
COMMENT ON FUNCTION kdsp_batch(
    text, text, integer, float8, boolean, text, float8, interval, text, boolean)
IS 'dissimilar routes for every pair of a query, one row per route';

-- Stored graphs

CREATE TYPE kdsp_graph;

CREATE FUNCTION kdsp_graph_in(cstring) RETURNS kdsp_graph
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION kdsp_graph_in(cstring) IS 'validates and reads a graph in hexadecimal';

CREATE FUNCTION kdsp_graph_out(kdsp_graph) RETURNS cstring
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION kdsp_graph_out(kdsp_graph) IS 'writes a graph in hexadecimal';

CREATE FUNCTION kdsp_graph_recv(internal) RETURNS kdsp_graph
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION kdsp_graph_recv(internal) IS 'validates and reads a graph in binary';

CREATE FUNCTION kdsp_graph_send(kdsp_graph) RETURNS bytea
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION kdsp_graph_send(kdsp_graph) IS 'writes a graph in binary';

-- Uncompressed, because every connection reads the whole value once.
CREATE TYPE kdsp_graph (
    INPUT = kdsp_graph_in, OUTPUT = kdsp_graph_out,
    RECEIVE = kdsp_graph_recv, SEND = kdsp_graph_send,
    INTERNALLENGTH = VARIABLE, STORAGE = external);
COMMENT ON TYPE kdsp_graph IS 'a road network, built once and ready for routing';

CREATE FUNCTION kdsp_build_graph(edges_sql text, directed boolean DEFAULT true) RETURNS kdsp_graph
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE STRICT COST 25000;
COMMENT ON FUNCTION kdsp_build_graph(text, boolean) IS 'builds a graph to store from Edges SQL';

CREATE FUNCTION kdsp_graph_info(
    graph kdsp_graph,
    OUT vertices bigint, OUT edges bigint, OUT directed boolean, OUT bytes bigint,
    OUT format integer)
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION kdsp_graph_info(kdsp_graph) IS 'size, direction and format of a stored graph';

-- Routing on a stored graph

CREATE FUNCTION kdsp_planner_support(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION kdsp_planner_support(internal) IS 'has the planner charge every LATERAL call';

CREATE FUNCTION kdsp_exact(
    graph kdsp_graph, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, similarity text DEFAULT 'jaccard',
    max_stretch float8 DEFAULT 'Infinity', time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME', 'kdsp_exact_stored'
LANGUAGE C STABLE STRICT PARALLEL SAFE COST 25000 ROWS 100 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_exact(
    kdsp_graph, bigint, bigint, integer, float8, text, float8, interval)
IS 'kdsp_exact on a stored graph';

CREATE FUNCTION kdsp_ssvp_dml(
    graph kdsp_graph, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, similarity text DEFAULT 'jaccard',
    max_stretch float8 DEFAULT 'Infinity', time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME', 'kdsp_ssvp_dml_stored'
LANGUAGE C STABLE STRICT PARALLEL SAFE COST 25000 ROWS 100 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_ssvp_dml(
    kdsp_graph, bigint, bigint, integer, float8, text, float8, interval)
IS 'kdsp_ssvp_dml on a stored graph';

CREATE FUNCTION kdsp_ssvp_greedy(
    graph kdsp_graph, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, similarity text DEFAULT 'jaccard',
    max_stretch float8 DEFAULT 'Infinity', time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME', 'kdsp_ssvp_greedy_stored'
LANGUAGE C STABLE STRICT PARALLEL SAFE COST 25000 ROWS 100 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_ssvp_greedy(
    kdsp_graph, bigint, bigint, integer, float8, text, float8, interval)
IS 'kdsp_ssvp_greedy on a stored graph';

CREATE FUNCTION kdsp_findkspd(
    graph kdsp_graph, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, similarity text DEFAULT 'jaccard',
    max_stretch float8 DEFAULT 'Infinity', time_limit interval DEFAULT '10 seconds')
RETURNS TABLE (path_id integer, seq integer, edge bigint, cost float8)
AS 'MODULE_PATHNAME', 'kdsp_findkspd_stored'
LANGUAGE C STABLE STRICT PARALLEL SAFE COST 25000 ROWS 100 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_findkspd(
    kdsp_graph, bigint, bigint, integer, float8, text, float8, interval)
IS 'kdsp_findkspd on a stored graph';

CREATE FUNCTION kdsp_routes(
    graph kdsp_graph, start_vid bigint, end_vid bigint,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, similarity text DEFAULT 'jaccard',
    max_stretch float8 DEFAULT 'Infinity', time_limit interval DEFAULT '10 seconds',
    method text DEFAULT 'ssvp_dml', fill boolean DEFAULT false)
RETURNS TABLE (
    start_vid bigint, end_vid bigint, path_id integer, cost float8, stretch float8,
    max_similarity float8, nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME', 'kdsp_routes_stored'
LANGUAGE C STABLE STRICT PARALLEL SAFE COST 25000 ROWS 3 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_routes(
    kdsp_graph, bigint, bigint, integer, float8, text, float8, interval, text, boolean)
IS 'kdsp_routes on a stored graph';

CREATE FUNCTION kdsp_batch(
    graph kdsp_graph, pairs_sql text,
    k integer DEFAULT 3, theta float8 DEFAULT 0.5, similarity text DEFAULT 'jaccard',
    max_stretch float8 DEFAULT 'Infinity', time_limit interval DEFAULT '10 seconds',
    method text DEFAULT 'ssvp_dml', fill boolean DEFAULT false)
RETURNS TABLE (
    start_vid bigint, end_vid bigint, path_id integer, cost float8, stretch float8,
    max_similarity float8, nodes bigint[], edges bigint[], costs float8[], status text, gap float8)
AS 'MODULE_PATHNAME', 'kdsp_batch_stored'
LANGUAGE C VOLATILE STRICT PARALLEL SAFE COST 25000 ROWS 1000 SUPPORT kdsp_planner_support;
COMMENT ON FUNCTION kdsp_batch(
    kdsp_graph, text, integer, float8, text, float8, interval, text, boolean)
IS 'kdsp_batch on a stored graph';
