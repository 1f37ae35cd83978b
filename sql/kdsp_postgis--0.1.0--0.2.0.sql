\echo Use "ALTER EXTENSION kdsp_postgis UPDATE TO '0.2.0'" to load this file. \quit

-- The released functions get kdsp's planner support. They and it are found through the catalog,
-- because the schema that this is installed in may hold others of the same names.
DO $support$
DECLARE
    member pg_catalog.regprocedure;
BEGIN
    FOR member IN
        SELECT objid
        FROM pg_catalog.pg_depend
        JOIN pg_catalog.pg_extension e ON refobjid OPERATOR(pg_catalog.=) e.oid
        WHERE extname OPERATOR(pg_catalog.=) 'kdsp_postgis' AND deptype OPERATOR(pg_catalog.=) 'e'
    LOOP
        EXECUTE pg_catalog.format('ALTER FUNCTION %s SUPPORT %s.kdsp_planner_support', member, (
            SELECT extnamespace::pg_catalog.regnamespace
            FROM pg_catalog.pg_extension
            WHERE extname OPERATOR(pg_catalog.=) 'kdsp'));
    END LOOP;
END
$support$;
