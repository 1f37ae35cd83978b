-- The server builds its graph, and PostGIS loads its projections, on first use.
SELECT kdsp_graph_info(graph), ST_Length('LINESTRING(0 0, 1 1)'::geography) FROM {schema}.road_graph;
