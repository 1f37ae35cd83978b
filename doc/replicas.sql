-- Spreads a table of pairs over streaming replicas with PL/Proxy. See replicas.md.
-- Run it on the primary. It expects road_graph and the server replicas, as made there.

CREATE TYPE route AS (
    start_vid bigint, end_vid bigint, path_id integer, cost float8, stretch float8,
    max_similarity float8, nodes bigint[], edges bigint[], costs float8[], status text, gap float8);

-- Runs on a replica. One that has not yet received this build of the graph refuses.
CREATE FUNCTION routes_here(
    sources bigint[], targets bigint[], k integer, theta float8, method text, built timestamptz)
RETURNS SETOF route LANGUAGE plpgsql STABLE SET search_path FROM CURRENT AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM road_graph WHERE built_at = built) THEN
        RAISE 'this replica does not have the graph built at %', built
        USING ERRCODE = 'object_not_in_prerequisite_state', HINT = 'Let it catch up and try again.';
    END IF;
    RETURN QUERY
    SELECT r.*
    FROM (SELECT DISTINCT * FROM unnest(sources, targets) u(source, target) ORDER BY 1, 2) p,
         kdsp_routes((SELECT graph FROM road_graph), p.source, p.target, k, theta,
                     method => method) r;
END $$;

-- Sends each replica its share at the same time. Pairs with one source stay together.
CREATE FUNCTION routes_on_replicas(
    sources bigint[], targets bigint[], k integer, theta float8, method text, built timestamptz)
RETURNS SETOF route LANGUAGE plproxy AS $$
    CLUSTER 'replicas';
    SPLIT sources, targets;
    RUN ON hashint8(sources);
    TARGET routes_here;
$$;
