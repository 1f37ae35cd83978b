-- Trips between junctions of the largest strongly connected part, by their number of routes.
WITH parts AS (SELECT * FROM pgr_strongComponents('SELECT * FROM osm.roads')),
places AS (
    SELECT place, ST_X(place) AS lon, ST_Y(place) AS lat
    FROM osm.roads JOIN parts ON node = source, ST_StartPoint(geom) AS place
    WHERE can_snap AND component = (SELECT mode() WITHIN GROUP (ORDER BY component) FROM parts)
), ends AS (
    SELECT trip, side, nearest.*
    FROM (VALUES (1, 0.2, 0.2), (2, 0.2, 0.8), (3, 0.3, 0.3), (4, 0.3, 0.7), (5, 0.2, 0.5),
                 (6, 0.5, 0.2), (7, 0.4, 0.4), (8, 0.1, 0.1)) AS starts (trip, east, north),
         generate_series(0, 1) AS side,
         LATERAL (SELECT point(percentile_disc(abs(side - east)) WITHIN GROUP (ORDER BY lon),
                               percentile_disc(abs(side - north)) WITHIN GROUP (ORDER BY lat))
                  FROM places) AS wanted (spot),
         LATERAL (SELECT * FROM places ORDER BY point(lon, lat) <-> spot LIMIT 1) AS nearest
)
SELECT ARRAY[[a.lon, a.lat], [b.lon, b.lat]]
FROM ends AS a JOIN ends AS b ON a.trip = b.trip AND a.side < b.side
ORDER BY (SELECT count(*) FROM kdsp_alternative_lines((TABLE osm.road_graph), a.place, b.place)) DESC,
         a.trip;
