-- One square of the map, as SVG. Lesser roads, and then their names, appear as the map zooms in.
WITH lines AS (
    SELECT CASE WHEN highway ~ '^(motorway|trunk)' THEN 1
                WHEN highway ~ '^(primary|secondary|tertiary)' THEN 2
                WHEN highway !~ 'service|track|pedestrian|ferry|train' THEN 3 ELSE 4 END AS rank,
           name, ST_AsMVTGeom(ST_Transform(geom, 3857), ST_TileEnvelope(%(z)s, %(x)s, %(y)s)) AS geom
    FROM {schema}.roads
    WHERE geom && ST_Transform(ST_TileEnvelope(%(z)s, %(x)s, %(y)s, margin => 0.02), 4326)
      AND (cost >= 0 OR reverse_cost >= 0)
), paths AS (
    SELECT rank, format('<path stroke="%%s" stroke-width="%%s" d="%%s"/>', colour,
                        width * (1 + greatest(%(z)s - 13, 0) / 3.0),
                        string_agg(ST_AsSVG(geom), ' ')) AS path
    FROM lines JOIN (VALUES (1, 0, '#9c978a', 30), (2, 9, '#b3aea1', 20), (3, 12, '#cfcbc0', 11),
                            (4, 15, '#dcd8ce', 8)) AS pens (rank, from_zoom, colour, width)
               USING (rank)
    WHERE from_zoom <= %(z)s GROUP BY rank, colour, width
), straights AS (
    -- The longest straight part of each street, within the square.
    SELECT DISTINCT ON (name) name, rank, part.geom
    FROM (SELECT name, min(rank) AS rank, ST_LineMerge(ST_CollectionExtract(ST_Collect(geom), 2)) AS line
          FROM lines WHERE name <> '' AND %(z)s >= (ARRAY[11, 11, 16, 17])[rank] GROUP BY name) streets,
         ST_DumpSegments(ST_ClipByBox2D(ST_Simplify(line, 90), 'BOX(120 120, 3976 3976)'::box2d)) part
    ORDER BY name, ST_Length(part.geom) DESC
), names AS (
    -- Those that fit, and that no longer street's name would cross.
    SELECT xmlelement(NAME text, xmlattributes(format(
               'translate(%%s %%s) rotate(%%s)', ST_X(middle), ST_Y(middle),
               90 - degrees(ST_Azimuth(ST_StartPoint(geom), ST_EndPoint(geom)))::integer %% 180)
               AS transform, 55 AS y), name)::text AS label
    FROM straights AS own, ST_Centroid(geom) AS middle
    WHERE ST_Length(geom) > 75 * length(name) AND NOT EXISTS (
        SELECT FROM straights AS other
        WHERE ST_Length(other.geom) > greatest(ST_Length(own.geom), 75 * length(other.name))
          AND ST_DWithin(ST_Centroid(other.geom), middle, 45 * length(own.name || other.name)))
)
SELECT concat('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4096 4096">',
              '<g transform="scale(1 -1)" fill="none" stroke-linecap="round">',
              string_agg(path, '' ORDER BY rank DESC), '</g>',
              '<g font-family="sans-serif" font-size="165" text-anchor="middle" fill="#55524a"',
              ' stroke="#f5f3ee" stroke-width="45" paint-order="stroke">',
              (SELECT string_agg(label, '') FROM names), '</g></svg>') AS svg
FROM paths;
