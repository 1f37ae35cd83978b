#include "postgres.h"

#include "../postgis/line_reader.h"
#include "edges.h"
#include "host.h"
#include "loader.h"
#include "restrictions.h"

static void fill_graph(const NetworkSource *source, KdspGraph *graph, SqlTraits *traits) {
    *traits = read_edges(source, graph);
    if (source->restrictions_sql != NULL)
        traits->restrictions = read_restrictions(source->restrictions_sql, graph);
    host_check(kdsp_core_finish(graph));
    check_lines(graph);

    const long long ignored = kdsp_core_info(graph).ignored_restrictions;
    if (ignored > 0)
        ereport(NOTICE,
                errmsg_plural("%lld restriction cannot be travelled, and is ignored",
                              "%lld restrictions cannot be travelled, and are ignored", ignored,
                              ignored),
                errdetail("Their edges are unknown, closed in that direction, or do not join."));
}

KdspGraph *read_network(const NetworkSource *source, SqlTraits *traits) {
    KdspGraph *graph = NULL;

    host_check(kdsp_core_create(source->directed, &graph));
    PG_TRY();
    { fill_graph(source, graph, traits); }
    PG_CATCH();
    {
        kdsp_core_free(graph);
        PG_RE_THROW();
    }
    PG_END_TRY();
    return graph;
}
