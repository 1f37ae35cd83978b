-- What users' programs are written against. After a release, lines may only be added here.
\pset format unaligned
\pset tuples_only on
SELECT format('%s(%s) -> %s', proname, pg_get_function_arguments(oid), pg_get_function_result(oid))
FROM pg_proc WHERE proname ~ '^kdsp_(?!lines)' ORDER BY proname, proargtypes[0] = 'text'::regtype;
SELECT name, boot_val, unit, context FROM kdsp_version(), pg_settings WHERE name ~ '^kdsp\.' ORDER BY name;
