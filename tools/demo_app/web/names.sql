SELECT id, name, length_m FROM {schema}.roads WHERE id = ANY (%(edges)s::bigint[]) AND name <> '';
