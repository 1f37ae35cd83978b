#include "postgres.h"

#include <math.h>

#include "utils/guc.h"

#include "cache.h"
#include "call_site.h"
#include "host.h"
#include "kdsp/core_causes.h"
#include "notices.h"

static void notice_if_unknown(const KdspGraph *graph, const char *argument, int64 id) {
    if (!kdsp_core_has_vertex(graph, id))
        ereport(NOTICE, errmsg("%s %lld is not a vertex of the graph", argument, (long long)id));
}

void notice_unknown_vertices(const KdspGraph *graph, const Options *options) {
    const KdspQuery *query = &options->query;

    notice_if_unknown(graph, "start_vid", query->start_vid);
    for (size_t i = 0; i < query->via.count; i++)
        notice_if_unknown(graph, options->is_disjoint ? "other_ends" : "via", query->via.ids[i]);
    notice_if_unknown(graph, "end_vid", query->end_vid);
}

void notice_unknown_edges(KdspGraph *graph, const Options *options, Topic topic, KdspIds ids) {
    const char *list = topic == TOPIC_UNKNOWN_AVOIDED    ? "avoid"
                       : topic == TOPIC_UNKNOWN_EXISTING ? "existing"
                                                         : "Risks SQL";
    const bool or_closed = topic == TOPIC_UNKNOWN_EXISTING;
    int64_t count = 0;
    int64_t lowest = 0;

    if (ids.count == 0 || !topic_is_open(topic))
        return;
    host_check(cache_unpin(
        kdsp_core_count_unknown_edges(cache_pin(graph), ids, or_closed, &count, &lowest)));
    if (count == 0 || !claim_topic(topic))
        return;
    ereport(
        NOTICE,
        errmsg_plural("%lld id in %s is not an edge of the graph, and is ignored: %lld",
                      "%lld ids in %s are not edges of the graph, and are ignored, such as %lld",
                      count, (long long)count, list, (long long)lowest),
        or_closed ? errdetail("A closed edge is left out too. One that is in avoid counts.")
        : options->network.edges_sql == NULL
            ? errdetail("A stored graph leaves out the edges that are closed.")
            : 0,
        errhint("%s takes the values of the id column of Edges SQL, not others such as osm_id.",
                list));
}

/* A stored graph does not know its columns, but shows the want of that one. */
const char *one_way_hint(FunctionCallInfo fcinfo, KdspGraph *graph, const NetworkSource *source) {
    bool is_one_way = false;

    if (source->edges_sql != NULL)
        return source->directed && site_lacks_reverse_cost(fcinfo)
                   ? "Edges SQL has no reverse_cost, so every edge is one-way. If they run both "
                     "ways, "
                     "select cost AS reverse_cost, or pass directed => false."
                   : NULL;
    host_check(cache_unpin(kdsp_core_is_one_way(cache_pin(graph), &is_one_way)));
    return is_one_way ? "In this graph every edge is one-way. If they run both ways, build it with "
                        "a reverse_cost, or with directed => false."
                      : NULL;
}

static char *describe_cut_off(KdspCutOff cut_off, long long from, long long to) {
    static const char *const reasons[] = {
        [KDSP_NO_EDGE] = "no edge joins that part to the rest of the network",
        [KDSP_ONE_WAY] = "the edges to the rest of the network are open only the other way",
        [KDSP_RESTRICTED] = "restrictions bar the way to the rest of the network",
        [KDSP_AVOIDED] = "avoid closes the way to the rest of the network",
    };
    const long long others = cut_off.vertices - 1;

    if (others < 0)
        return pstrdup("Restrictions bar every way on from how the route arrives there.");
    return psprintf("Vertex %lld %s %s%s other %s: %s.", cut_off.holds_end ? to : from,
                    cut_off.holds_end ? "can be reached from" : "leads to",
                    others == 0 ? "no" : "only ", others == 0 ? "" : psprintf("%lld", others),
                    others > 1 ? "vertices" : "vertex", reasons[cut_off.barrier]);
}

void notice_no_route(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                     const KdspAnswer *answer) {
    const KdspQuery *query = &options->query;
    const int legs = (int)query->via.count + 1;
    const int leg = answer->failed_leg;

    if (leg < 0)
        return;

    const long long from = leg == 0 ? query->start_vid : query->via.ids[leg - 1];
    const long long to = leg + 1 == legs ? query->end_vid : query->via.ids[leg];
    const bool are_known = kdsp_core_has_vertex(graph, from) && kdsp_core_has_vertex(graph, to);
    const char *hint = NULL;
    KdspCutOff cut_off;

    if ((!are_known && legs == 1) || !claim_topic(TOPIC_NO_ROUTE))
        return;
    if (are_known) {
        host_check(cache_unpin(
            kdsp_core_find_cut_off(cache_pin(graph), from, to, query->avoid, &cut_off)));
        hint = one_way_hint(fcinfo, graph, &options->network);
    }
    ereport(NOTICE,
            legs == 1 ? errmsg("no route leads from vertex %lld to vertex %lld", from, to)
                      : errmsg("leg %d of %d, from vertex %lld to vertex %lld, has no route",
                               leg + 1, legs, from, to),
            are_known ? errdetail("%s", describe_cut_off(cut_off, from, to)) : 0,
            hint != NULL ? errhint("%s", hint) : 0);
}

/* What is and is not known about the routes of an unfinished search. */
static char *describe_unfinished(const KdspQuery *query, const KdspAnswer *answer) {
    StringInfoData detail;

    initStringInfo(&detail);
    appendStringInfoString(&detail, "The routes returned are valid and the best found so far.");
    if (query->method == KDSP_EXACT && isfinite(answer->gap))
        appendStringInfo(&detail,
                         " Their total cost is at most %.3g%% above the least for that many "
                         "routes (gap %.3g).",
                         answer->gap * 100, answer->gap);
    else if (query->method == KDSP_EXACT)
        appendStringInfoString(&detail, " No bound on their gap was proven.");
    if (answer->count < query->k)
        appendStringInfo(&detail, " It found %d of %d routes, and more may exist.", answer->count,
                         query->k);
    return detail.data;
}

void warn_if_unfinished(const KdspQuery *query, const KdspAnswer *answer) {
    if (answer->status == KDSP_FINISHED)
        return;

    bool on_time = answer->status == KDSP_TIME_LIMIT;
    const char *limit = on_time ? psprintf("its time limit (%g s)", query->time_limit)
                                : psprintf("kdsp.memory_limit (%s)",
                                           GetConfigOptionByName("kdsp.memory_limit", NULL, false));
    ereport(WARNING,
            errmsg("search from %lld to %lld stopped unfinished at %s", (long long)query->start_vid,
                   (long long)query->end_vid, limit),
            errdetail("%s", describe_unfinished(query, answer)),
            errhint("%s, or narrow the search with a lower k or max_stretch.",
                    on_time ? "Raise time_limit ('0' means none)"
                            : "Have a superuser raise kdsp.memory_limit"));
}
