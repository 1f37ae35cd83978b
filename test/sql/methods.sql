-- The running example of Chondrogiannis et al. (2018), from vertex 0 to vertex 6.
CREATE TEMP TABLE paper (id int, source int, target int, cost float8);
INSERT INTO paper VALUES (1, 0, 1, 6), (2, 0, 2, 5), (3, 0, 3, 3), (4, 1, 6, 7), (5, 2, 3, 1),
    (6, 2, 4, 5), (7, 3, 4, 5), (8, 3, 5, 3), (9, 4, 5, 1), (10, 4, 6, 2), (11, 5, 6, 2);

-- Its collective costs are 29, 29, 32 and 32.
SELECT (SELECT sum(cost) FROM kdsp_exact('TABLE paper', 0, 6, directed => false)) AS exact,
       (SELECT sum(cost) FROM kdsp_findkspd('TABLE paper', 0, 6, directed => false)) AS findkspd,
       (SELECT sum(cost) FROM kdsp_ssvp_dml('TABLE paper', 0, 6, directed => false)) AS dml,
       (SELECT sum(cost) FROM kdsp_ssvp_greedy('TABLE paper', 0, 6, directed => false)) AS greedy;
SELECT * FROM kdsp_ssvp_greedy('TABLE paper', 0, 6, directed => false);
SELECT * FROM kdsp_routes('TABLE paper', 0, 6, directed => false);

-- Only the exact method has a gap.
SELECT method, status, gap, sum(cost)
FROM unnest('{exact,ssvp_dml,ssvp_greedy,findkspd}'::text[]) method,
     kdsp_routes('TABLE paper', 0, 6, directed => false, method => method)
GROUP BY 1, 2, 3 ORDER BY 1;

-- Two routes that cost 8 and 18 share 6.
CREATE TEMP VIEW fork (id, source, target, cost) AS VALUES (1, 1, 2, 6), (2, 2, 3, 2), (3, 2, 3, 12);
SELECT measure, round(max_similarity::numeric, 4) AS similarity
FROM unnest('{jaccard,arithmetic,geometric,longer,shorter}'::text[]) measure,
     kdsp_routes('TABLE fork', 1, 3, theta => 1, similarity => measure)
WHERE path_id = 2;

-- max_stretch admits a route at exactly that factor.
SELECT most, array_agg(cost ORDER BY path_id)
FROM unnest('{1,2.2,2.25}'::float8[]) most, kdsp_routes('TABLE fork', 1, 3, max_stretch => most)
GROUP BY 1 ORDER BY 1;

-- fill adds the route that theta refuses.
SELECT fill, cost, max_similarity
FROM unnest('{f,t}'::bool[]) fill, kdsp_routes('TABLE fork', 1, 3, theta => 0.1, fill => fill);

-- No time limit, a very long one, a call in the select list, and a NULL argument.
SELECT count(*) FROM kdsp_routes('TABLE fork', 1, 3, time_limit => '0');
SELECT count(*) FROM kdsp_routes('TABLE fork', 1, 3, time_limit => '100000000 years');
SELECT kdsp_exact('TABLE fork', 1, target, k => 1) FROM generate_series(2, 3) target;
SELECT count(*) FROM kdsp_exact('TABLE fork', 1, NULL);
