-- pgr_KSP goes from junction to junction, and knows no turn restrictions. It gets the first and the
-- last junction of the best route, since the nearest ones need not be connected.
WITH best AS (
    SELECT * FROM kdsp_alternative_lines((SELECT graph FROM {schema}.road_graph), %(from)s::geometry,
                                         %(to)s::geometry, 1, avoid => %(avoid)s::bigint[])
), junctions AS (
    SELECT array_agg(vertex ORDER BY ST_LineLocatePoint(best.geom, place)) AS ids
    FROM best JOIN {schema}.roads ON id = ANY (edges),
         LATERAL (VALUES (source, ST_StartPoint(roads.geom)),
                         (target, ST_EndPoint(roads.geom))) AS ends (vertex, place)
    WHERE ST_DWithin(best.geom, place, 1e-9)
), steps AS (
    SELECT step.* FROM best, junctions, pgr_KSP(
        -- It reads its edges on each call, so it gets those around the trip.
        format('SELECT * FROM %%s WHERE id <> ALL (%%L) AND geom && %%L',
               (SELECT tableoid::regclass FROM {schema}.roads LIMIT 1), %(avoid)s::bigint[],
               ST_Expand(best.geom, 0.02)),
        ids[1], ids[cardinality(ids)], %(k)s) AS step
), routes AS (
    SELECT path_id, sum(steps.cost) AS cost, array_agg(edge ORDER BY seq) AS edges,
           ST_MakeLine(CASE node WHEN source THEN geom ELSE ST_Reverse(geom) END
                       ORDER BY seq) AS geom
    FROM steps JOIN {schema}.roads ON id = edge GROUP BY path_id
), shared AS (
    SELECT a.path_id, b.path_id AS other, sum(a.cost) AS cost
    FROM steps AS a JOIN steps AS b USING (node, edge) WHERE a.path_id <> b.path_id GROUP BY 1, 2
)
SELECT path_id, cost, coalesce(cost / nullif(min(cost) OVER (), 0), 1) AS stretch,
       (SELECT coalesce(max(shared.cost / nullif(least(route.cost, routes.cost), 0)), 0)
        FROM shared JOIN routes ON routes.path_id = other
        WHERE shared.path_id = route.path_id) AS max_similarity, edges,
       ST_Length(geom::geography) AS metres, ST_AsGeoJSON(geom, 7)::json AS line
FROM routes AS route ORDER BY path_id;
