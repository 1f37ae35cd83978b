-- pgr_KSP goes from junction to junction, and knows no turn restrictions.
WITH ends AS (
    SELECT side, source, place
    FROM (VALUES ('from', %(from)s::geometry),
                 ('to', %(to)s::geometry)) AS trip (side, place),
         LATERAL (SELECT source FROM {schema}.roads WHERE can_snap AND cost >= 0
                  ORDER BY geom <-> place LIMIT 1) AS nearest
), steps AS (
    SELECT step.* FROM ends AS a, ends AS b, pgr_KSP(
        -- It reads its edges on each call, so it gets those around the trip.
        format('SELECT * FROM %%s WHERE id <> ALL (%%L) AND geom && %%L',
               (SELECT tableoid::regclass FROM {schema}.roads LIMIT 1), %(avoid)s::bigint[],
               ST_Expand(ST_Collect(a.place, b.place), 0.02 + ST_Distance(a.place, b.place) / 4)),
        a.source, b.source, %(k)s) AS step
    WHERE (a.side, b.side) = ('from', 'to')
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
