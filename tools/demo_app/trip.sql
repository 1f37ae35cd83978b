-- pgr_KSP goes from vertex to vertex. To give it the same trip, cut the roads at the two places in
-- the table stops (id, place): each becomes a vertex with a negative id, unless it is one already.
CREATE TEMP TABLE cuts AS
SELECT stops.id AS stop, roads.id AS road, source, target, ST_LineLocatePoint(geom, place) AS share,
       CASE WHEN ST_DWithin(ST_StartPoint(geom), place, 1e-10) THEN source
            WHEN ST_DWithin(ST_EndPoint(geom), place, 1e-10) THEN target END AS vertex
FROM stops JOIN roads ON ST_DWithin(geom, place, 1e-10);

UPDATE stops SET vertex = coalesce((SELECT min(vertex) FROM cuts WHERE stop = stops.id), -id);

CREATE TEMP TABLE trip_roads AS
WITH inner_cuts AS (
    SELECT road, source, target, share, stops.vertex
    FROM cuts JOIN stops ON stop = stops.id WHERE stops.vertex < 0
), marks AS (
    SELECT road, share, vertex FROM inner_cuts
    UNION SELECT road, 0, source FROM inner_cuts
    UNION SELECT road, 1, target FROM inner_cuts
), pieces AS (
    SELECT road, vertex AS source, lead(vertex) OVER along AS target,
           ST_LineSubstring(geom, share, lead(share) OVER along) AS geom
    FROM marks JOIN roads ON id = road WINDOW along AS (PARTITION BY road ORDER BY share)
)
SELECT (SELECT max(id) FROM roads) + row_number() OVER () AS id, pieces.source, pieces.target,
       cost * share AS cost, reverse_cost * share AS reverse_cost, pieces.geom
FROM pieces JOIN roads ON id = road,
     LATERAL (SELECT ST_Length(pieces.geom::geography) / ST_Length(roads.geom::geography)) s (share)
WHERE pieces.target IS NOT NULL
UNION ALL
SELECT id, source, target, cost, reverse_cost, geom FROM roads
WHERE id NOT IN (SELECT road FROM inner_cuts);
