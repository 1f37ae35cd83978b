SELECT kdsp_version() = extversion AS same_version FROM pg_extension WHERE extname = 'kdsp';

-- Every function and type has a comment, and no function lends its owner's rights.
SELECT pg_describe_object(classid, objid, 0) AS lacking
FROM pg_depend JOIN pg_extension ON refclassid = 'pg_extension'::regclass AND refobjid = pg_extension.oid
WHERE extname = 'kdsp' AND deptype = 'e'
  AND objid NOT IN (SELECT oid FROM pg_type WHERE typelem <> 0 OR typrelid <> 0)
  AND (obj_description(objid, classid::regclass::name) IS NULL
       OR objid IN (SELECT oid FROM pg_proc WHERE prosecdef));

-- Planning a call of any routing function loads the library, and so its planner hooks.
SELECT oid::regprocedure AS unsupported FROM pg_proc
WHERE probin = '$libdir/kdsp' AND proretset AND pronargs > 0
  AND prosupport <> 'kdsp_planner_support'::regproc;

-- The extension moves to another schema, and a role without special rights can use it there.
BEGIN;
CREATE SCHEMA moved;
ALTER EXTENSION kdsp SET SCHEMA moved;
CREATE ROLE regress_kdsp_user;
GRANT USAGE ON SCHEMA moved TO regress_kdsp_user;
CREATE TABLE moved.open_roads AS SELECT 1 AS id, 1 AS source, 2 AS target, 3 AS cost;
CREATE TABLE moved.secret_roads AS TABLE moved.open_roads;
GRANT SELECT ON moved.open_roads TO regress_kdsp_user;
SET LOCAL ROLE regress_kdsp_user;
SET LOCAL search_path = '';
SELECT * FROM moved.kdsp_exact('TABLE moved.open_roads', 1, 2);
SELECT * FROM moved.kdsp_exact(moved.kdsp_build_graph('TABLE moved.open_roads'), 1, 2);
\set ON_ERROR_ROLLBACK on
\set VERBOSITY sqlstate
SELECT * FROM moved.kdsp_exact('TABLE moved.secret_roads', 1, 2);
SET kdsp.memory_limit = '1TB';
SET kdsp.debug_fail_allocation = 1;
ROLLBACK;
