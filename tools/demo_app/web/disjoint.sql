SELECT path_id, cost, stretch, exposure,
  edges, ST_Length(geom::geography) AS metres,
  ST_AsGeoJSON(geom, 7)::json AS line,
  ST_AsGeoJSON(shared_geom, 7)::json AS shared,
  close_length, status
FROM kdsp_disjoint_lines(
  (SELECT graph FROM {schema}.road_graph),
  %(from)s::geometry,
  %(to)s::geometry,
  k => %(k)s, apart => %(apart)s,
  avoid => %(avoid)s::bigint[],
  time_limit => '1 second')
ORDER BY path_id;
