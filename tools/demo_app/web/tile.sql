-- One square of the map, as SVG. Lesser roads appear as the map zooms in.
WITH lines AS (
    SELECT CASE WHEN highway ~ '^(motorway|trunk)' THEN 1
                WHEN highway ~ '^(primary|secondary|tertiary)' THEN 2
                WHEN highway !~ 'service|track|pedestrian|ferry|train' THEN 3 ELSE 4 END AS rank, geom
    FROM {schema}.roads
    WHERE geom && ST_Transform(ST_TileEnvelope(%(z)s, %(x)s, %(y)s, margin => 0.02), 4326)
      AND (cost >= 0 OR reverse_cost >= 0)
), paths AS (
    SELECT rank, format('<path stroke="%%s" stroke-width="%%s" d="%%s"/>', colour,
                        width * (1 + greatest(%(z)s - 13, 0) / 3.0),
                        string_agg(ST_AsSVG(ST_AsMVTGeom(ST_Transform(geom, 3857),
                                   ST_TileEnvelope(%(z)s, %(x)s, %(y)s))), ' ')) AS path
    FROM lines JOIN (VALUES (1, 0, '#9c978a', 30), (2, 9, '#b3aea1', 20), (3, 12, '#cfcbc0', 11),
                            (4, 15, '#dcd8ce', 8)) AS pens (rank, from_zoom, colour, width)
               USING (rank)
    WHERE from_zoom <= %(z)s GROUP BY rank, colour, width
)
SELECT concat('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4096 4096">',
              '<g transform="scale(1 -1)" fill="none" stroke-linecap="round">',
              string_agg(path, '' ORDER BY rank DESC), '</g></svg>') AS svg
FROM paths;
