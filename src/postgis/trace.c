#include "postgres.h"

#include "miscadmin.h"
#include "utils/hsearch.h"

#include "orient.h"
#include "sieve.h"
#include "trace.h"

typedef struct StepKey {
    int64 id, from, to;
} StepKey;

typedef struct Step {
    StepKey key;
    double cost;
    int fit; /* of the road, by how_well_fits(); 0 before there is one */
    Road road;
} Step;

struct Tracer {
    const Network *network;
    HTAB *steps;
    int64 steps_without_road;
    NeighbourSearch search;
    int32 srid; /* of the first line read; -1 before that */
    Space space;
    Sieve ids; /* of the steps */
};

static Step *find_step(const Tracer *tracer, const KdspRoute *route, size_t i, HASHACTION action) {
    const StepKey key = {route->edges[i], route->nodes[i], route->nodes[i + 1]};

    CHECK_FOR_INTERRUPTS();
    return hash_search(tracer->steps, &key, action, NULL);
}

/* Of the rows that make one edge, the best has the cost that was paid, and a geometry. */
static int how_well_fits(const Step *step, const Road *road, double along, double against) {
    int paid = along == step->cost ? 2 : against == step->cost;
    return paid == 0 ? 0 : 2 * paid + (road->shape_size > 0);
}

static void offer_road(Tracer *tracer, const Road *road, StepKey key, double along,
                       double against) {
    Step *step = hash_search(tracer->steps, &key, HASH_FIND, NULL);

    if (step != NULL && how_well_fits(step, road, along, against) > step->fit) {
        tracer->steps_without_road -= step->fit == 0;
        step->fit = how_well_fits(step, road, along, against);
        step->road = *road;
    }
}

Tracer *trace_begin(const Network *network, const KdspAnswer *answer) {
    Tracer *tracer = palloc0(sizeof(Tracer));
    HASHCTL table = {
        .keysize = sizeof(StepKey), .entrysize = sizeof(Step), .hcxt = CurrentMemoryContext};

    tracer->network = tracer->search.network = network;
    tracer->srid = -1;
    tracer->steps = hash_create("kdsp steps", 256, &table, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
    for (const KdspRoute *route = answer->routes; route < answer->routes + answer->count; route++)
        for (size_t i = 0; i < route->length; i++) {
            Step *step = find_step(tracer, route, i, HASH_ENTER);

            step->cost = route->costs[i];
            step->fit = 0;
            sieve_add(&tracer->ids, route->edges[i]);
        }

    tracer->steps_without_road = hash_get_num_entries(tracer->steps);
    for (int32 number = 0; number < network->count; number++) {
        const Road road = network_road(network, number);
        const KdspEdge *edge = &road.edge;

        if (!sieve_may_have(&tracer->ids, edge->id))
            continue;
        offer_road(tracer, &road, (StepKey){edge->id, edge->source, edge->target}, edge->cost,
                   edge->reverse_cost);
        offer_road(tracer, &road, (StepKey){edge->id, edge->target, edge->source},
                   edge->reverse_cost, edge->cost);
    }
    return tracer->steps_without_road == 0 ? tracer : NULL;
}

/* A road's line as it is drawn. */
static Line read_line(Tracer *tracer, const Road *road) {
    Line line;
    const char *fault = network_line(tracer->network, road, &line);

    if (fault != NULL)
        ereport(ERROR,
                errcode(road->shape_size == 0 ? ERRCODE_NULL_VALUE_NOT_ALLOWED
                                              : ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the geometry of edge %lld %s", (long long)road->edge.id, fault),
                errhint("An edge on a route needs one line. Mend it (ST_LineMerge joins parts), "
                        "or leave the edge out."));
    if (tracer->srid < 0) {
        tracer->srid = line.srid;
        tracer->space = postgis_space(tracer->network->postgis, line.srid);
    }
    network_check_srid(tracer->network, road, &line, tracer->srid);
    return line;
}

/* Turns the i-th line of a route the way that it is travelled. */
static void turn_line(Tracer *tracer, const KdspRoute *route, size_t i, Line *lines) {
    const Road *road = &find_step(tracer, route, i, HASH_FIND)->road;
    const bool is_forward = road->edge.source == route->nodes[i];
    const Ends before = i > 0 ? ends_of(&lines[i - 1]) : (Ends){0};
    const Ends after = i + 1 < route->length ? ends_of(&lines[i + 1]) : (Ends){0};
    Neighbours neighbours = is_forward ? (Neighbours){before, after} : (Neighbours){after, before};

    if (network_is_piece(tracer->network, road))
        neighbours = (Neighbours){0};
    else if (route->length == 1)
        neighbours = find_neighbours(&tracer->search, &road->edge);
    if (is_drawn_backwards(tracer->space, &lines[i], &neighbours) == is_forward)
        line_reverse(&lines[i]);
}

/* A topology built with a tolerance leaves small gaps. One longer than both lines is a fault. */
static void check_joint(Space space, const Line lines[2], const int64 ids[2]) {
    double gap = space_distance(space, line_last(&lines[0]), line_first(&lines[1]));

    if (gap > 0 && gap > space_length(space, &lines[0]) + space_length(space, &lines[1]))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the geometries of edge %lld and edge %lld do not meet", (long long)ids[0],
                       (long long)ids[1]),
                errdetail("The edges share a vertex, but their lines end %.6g %s apart.", gap,
                          space_unit(space)),
                errhint("Mend the geometry, or the source and target."));
}

static Line join_lines(const Line *lines, size_t count) {
    Line joined = {.srid = lines->srid, .has_z = true, .has_m = true};
    size_t points = 0;

    for (size_t i = 0; i < count; i++) {
        points += lines[i].count;
        joined.has_z &= lines[i].has_z;
        joined.has_m &= lines[i].has_m;
    }
    joined.points = palloc(points * sizeof(Coordinate));
    for (size_t i = 0; i < count; i++)
        for (int j = 0; j < lines[i].count; j++)
            line_extend(&joined, lines[i].points[j]);
    line_complete(&joined);
    return joined;
}

Line trace_route(Tracer *tracer, const KdspRoute *route, int64 *ids) {
    Line *lines = palloc(route->length * sizeof(Line));

    for (size_t i = 0; i < route->length; i++) {
        const Road *road = &find_step(tracer, route, i, HASH_FIND)->road;

        ids[i] = network_user_id(tracer->network, road);
        lines[i] = read_line(tracer, road);
    }
    for (size_t i = 0; i < route->length; i++) {
        turn_line(tracer, route, i, lines);
        if (i > 0)
            check_joint(tracer->space, &lines[i - 1], &ids[i - 1]);
    }
    return join_lines(lines, route->length);
}
