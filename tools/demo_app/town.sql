-- A made-up town, the same every time: 24 by 16 crooked blocks, a river with three bridges, and
-- some one-way streets. Vertex 1 is its south-west corner and 384 its north-east. Costs are metres.
CREATE TABLE roads AS
WITH corners AS (
    SELECT 1 + x + 24 * y AS id, x, y, ST_SetSRID(ST_Point(
               0.001 * (x + 0.5 * sin(y / 2.5) + 0.15 * sin(7 * x + 13 * y) + 0.3 * sign(x - 11.5)),
               0.001 * (y + 0.5 * sin(x / 3.5) + 0.15 * sin(11 * x + 5 * y))), 4326) AS place
    FROM generate_series(0, 23) AS x, generate_series(0, 15) AS y
), streets AS (
    SELECT a.id AS source, b.id AS target, ST_MakeLine(a.place, b.place) AS geom,
           a.y = b.y AND a.y % 4 = 1 AS eastbound, a.y = b.y AND a.y % 4 = 3 AS westbound
    FROM corners AS a JOIN corners AS b ON (b.x - a.x, b.y - a.y) IN ((1, 0), (0, 1))
    WHERE CASE WHEN (a.x, b.x) = (11, 12) THEN a.y IN (2, 8, 14)
               WHEN a.x = b.x THEN a.x IN (0, 11, 12, 23) OR (a.id * a.id + 3 * a.y) % 11 > 1
               ELSE true END
)
SELECT row_number() OVER (ORDER BY source, target) AS id, source::bigint, target::bigint,
       CASE WHEN westbound THEN -1 ELSE metres END AS cost,
       CASE WHEN eastbound THEN -1 ELSE metres END AS reverse_cost,
       geom::geometry(LineString, 4326)
FROM streets, round(ST_Length(geom::geography)) AS metres;

ALTER TABLE roads ADD PRIMARY KEY (id);
