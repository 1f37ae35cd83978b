-- The two roads that a route keeps to longest.
SELECT ARRAY(SELECT name FROM {schema}.roads WHERE id = ANY (%(edges)s::bigint[]) AND name <> ''
             GROUP BY name ORDER BY sum(length_m) DESC, name LIMIT 2) AS roads;
