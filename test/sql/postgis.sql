SET client_min_messages = warning;
CREATE EXTENSION kdsp_postgis CASCADE;

-- A block with a diagonal. Edge 2 is drawn from its far end, and edge 5 is one-way.
CREATE TEMP TABLE streets (
    id integer, source integer, target integer, cost float8, reverse_cost float8,
    geom geometry(LineString, 3857));
INSERT INTO streets VALUES
    (1, 1, 2, 4, 4, 'LINESTRING(0 0,4 0)'),
    (2, 3, 2, 3, 3, 'LINESTRING(4 3,4 0)'),
    (3, 1, 4, 4, 4, 'LINESTRING(0 0,0 3)'),
    (4, 4, 3, 4, 4, 'LINESTRING(0 3,4 3)'),
    (5, 1, 3, 5, -1, 'LINESTRING(0 0,4 3)');

-- The rows of a method join to their geometries on edge.
SELECT path_id, sum(step.cost) AS cost, ST_AsText(ST_Collect(geom ORDER BY seq)) AS geom
FROM kdsp_ssvp_dml('SELECT * FROM streets', 1, 3) AS step JOIN streets ON id = edge
GROUP BY path_id ORDER BY path_id;

SELECT path_id, cost, edges, status, ST_AsEWKT(geom) AS geom
FROM kdsp_lines('SELECT * FROM streets', 1, 3);

SELECT path_id, cost, edges, status, ST_AsEWKT(geom) AS geom
FROM kdsp_lines('SELECT * FROM streets', 3, 1);

SELECT path_id, cost, edges, ST_AsEWKT(geom) AS geom
FROM kdsp_lines_between('SELECT * FROM streets', 'POINT(1 -1)', 'POINT(3 4)');

SELECT * FROM kdsp_lines_between(
    'SELECT * FROM streets', 'POINT(1 -1)', 'POINT(3 9)', max_snap => 2);

SELECT path_id, cost, path_size, edges, costs, ST_AsEWKT(geom) AS geom
FROM kdsp_alternative_lines(
    kdsp_prepare('SELECT * FROM streets', 'SELECT ARRAY[1, 2] AS path'), 'POINT(1 -1)', 'POINT(5 2)');

SELECT * FROM kdsp_alternative_lines(
    kdsp_build_graph('SELECT * FROM streets'), 'POINT(1 -1)', 'POINT(5 2)');

UPDATE streets SET geom = NULL WHERE id = 4;
SELECT * FROM kdsp_lines('SELECT * FROM streets', 1, 3);

DROP EXTENSION postgis CASCADE;
