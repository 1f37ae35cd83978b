-- The edge nearest to a point, leaving out service roads until the map shows them. The index orders
-- by degrees, so metres have the last word.
SELECT id, name, ST_AsGeoJSON(geom, 7)::json AS line
FROM (SELECT * FROM {schema}.roads
      WHERE (cost >= 0 OR reverse_cost >= 0) AND (highway <> 'service' OR %(z)s >= 15)
      ORDER BY geom <-> %(at)s::geometry LIMIT 10) AS near
ORDER BY ST_Distance(geom::geography, %(at)s::geography) LIMIT 1;
