-- What users' programs are written against. After a release, lines may only be added here.
\pset format unaligned
\pset tuples_only on
BEGIN;
SET LOCAL client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS kdsp_postgis CASCADE;
SELECT format('%s(%s) -> %s', proname, pg_get_function_arguments(p.oid), pg_get_function_result(p.oid)),
       obj_description(p.oid, 'pg_proc') IS NOT NULL AS has_comment
FROM pg_extension e
JOIN pg_depend ON (refobjid, deptype) = (e.oid, 'e')
JOIN pg_proc p ON p.oid = objid
WHERE extname = 'kdsp_postgis' ORDER BY proname, pronargs;
ROLLBACK;
