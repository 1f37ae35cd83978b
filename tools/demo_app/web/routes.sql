SELECT path_id, cost, stretch, max_similarity,
  edges, ST_Length(geom::geography) AS metres,
  ST_AsGeoJSON(geom, 7)::json AS line, status
FROM kdsp_alternative_lines(
  (SELECT graph FROM {schema}.road_graph),
  %(from)s::geometry,
  %(to)s::geometry,
  k => %(k)s, theta => %(theta)s,
  method => %(method)s,
  max_stretch => %(stretch)s,
  local_optimality => %(detour)s,
  via => %(via)s::text[]::geometry[],
  avoid => %(avoid)s::bigint[],
  time_limit => '1 second')
ORDER BY path_id;
