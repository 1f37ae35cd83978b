-- The town as kdsp-import-osm would give it, at 30 km/h.
CREATE SCHEMA town;

CREATE TABLE town.roads AS
SELECT id, source, target, cost * 3.6 / 30 AS cost, reverse_cost * 3.6 / 30 AS reverse_cost,
       greatest(cost, reverse_cost) AS length_m,
       CASE target - source WHEN 1 THEN 'Street ' || (source + 23) / 24
                            ELSE 'Avenue ' || (source - 1) % 24 + 1 END AS name,
       'tertiary' AS highway, true AS can_snap, geom
FROM roads;

CREATE TABLE town.road_graph AS SELECT kdsp_prepare('SELECT * FROM town.roads') AS graph;
