SELECT id, name, ST_AsGeoJSON(geom, 7)::json AS line FROM {schema}.roads WHERE id = %(id)s;
