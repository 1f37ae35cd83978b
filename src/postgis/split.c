#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "orient.h"
#include "split.h"

/* A snap on one of its roads. */
typedef struct Cut {
    const Road *road;
    int end;   /* of the trip */
    Line line; /* from source to target */
    Position position;
} Cut;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Orders rows so that those which the graph merges into one edge compare equal. */
static int compare_edges(const KdspEdge *a, const KdspEdge *b) {
    int order = COMPARE(Min(a->source, a->target), Min(b->source, b->target));

    if (order == 0)
        order = COMPARE(Max(a->source, a->target), Max(b->source, b->target));
    return order != 0 ? order : COMPARE(a->id, b->id);
}

static int compare_cuts(const void *left, const void *right) {
    const Cut *a = left;
    const Cut *b = right;
    int order = compare_edges(&a->road->edge, &b->road->edge);

    if (order == 0)
        order = COMPARE(a->road->number, b->road->number);
    if (order == 0)
        order = COMPARE(a->position.segment, b->position.segment);
    return order != 0 ? order : COMPARE(a->position.share, b->position.share);
}

/* Lists the cuts of both snaps, by road and then along it. */
static Cut *list_cuts(const Network *network, Space space, const Snap snaps[TRIP_ENDS], int count) {
    Cut *cuts = palloc0(count * sizeof(Cut));
    Cut *next = cuts;
    ListCell *cell = NULL;

    for (int end = 0; end < TRIP_ENDS; end++)
        foreach (cell, snaps[end].roads)
            *next++ = (Cut){.road = lfirst(cell), .end = end};
    qsort(cuts, count, sizeof(Cut), compare_cuts);

    NeighbourSearch search = {.network = network};
    for (Cut *cut = cuts; cut < next; cut++) {
        Neighbours neighbours = find_neighbours(&search, &cut->road->edge);

        CHECK_FOR_INTERRUPTS();
        network_line(network, cut->road, &cut->line);
        if (is_drawn_backwards(space, &cut->line, &neighbours))
            line_reverse(&cut->line);
        cut->position = space_nearest(space, &cut->line, snaps[cut->end].place, INFINITY).position;
    }
    qsort(cuts, count, sizeof(Cut), compare_cuts);
    return cuts;
}

/* Whether a cut is at one of its road's own vertices, and which. */
static bool find_vertex(Space space, const Cut *cut, Coordinate place, int64 *vertex) {
    if (space_coincide(space, place, line_first(&cut->line)))
        *vertex = cut->road->edge.source;
    else if (space_coincide(space, place, line_last(&cut->line)))
        *vertex = cut->road->edge.target;
    else
        return false;
    return true;
}

/* The two lowest ids from 0 up that are no vertex. With n rows, they are below 2n + 2. */
static void find_unused_vertices(const Network *network, int64 unused[TRIP_ENDS]) {
    const uint64 limit = 2 * (uint64)network->count + TRIP_ENDS;
    uint8 *used = palloc0(limit / BITS_PER_BYTE + 1);

    for (int32 number = 0; number < network->count; number++) {
        const KdspEdge edge = network_road(network, number).edge;
        const uint64 ends[] = {(uint64)edge.source, (uint64)edge.target};

        for (size_t i = 0; i < lengthof(ends); i++)
            if (ends[i] < limit)
                used[ends[i] / BITS_PER_BYTE] |= 1U << (ends[i] % BITS_PER_BYTE);
    }
    for (int64 id = 0, found = 0; found < TRIP_ENDS; id++)
        if (!(used[id / BITS_PER_BYTE] & 1U << (id % BITS_PER_BYTE)))
            unused[found++] = id;
    pfree(used);
}

static double share_of_cost(double cost, double share) {
    return cost < 0 || isinf(cost) ? cost : cost * share;
}

/*
 * Replaces a road by the pieces between its cuts. Every piece has a new vertex, so its id can clash
 * only with other pieces. The last has an id of its own, to keep the two halves of a loop apart.
 */
static void split_road(Network *network, Space space, const Cut *cuts, int count, int64 rank,
                       const int64 vertices[TRIP_ENDS]) {
    const Road *road = cuts->road;
    const Line *line = &cuts->line;
    const double length = space_length(space, line);
    const bool is_loop = road->edge.source == road->edge.target;
    Position from = {0, 0};
    int64 source = road->edge.source;

    for (int i = 0; i <= count; i++) {
        Position to = i < count ? cuts[i].position : line_end(line);
        int64 target = i < count ? vertices[cuts[i].end] : road->edge.target;
        Line piece = space_slice(space, line, from, to);
        double share = space_length(space, &piece) / length;

        network_add_piece(network, road,
                          (KdspEdge){2 * rank + (is_loop && i == count), source, target,
                                     share_of_cost(road->edge.cost, share),
                                     share_of_cost(road->edge.reverse_cost, share)},
                          &piece);
        from = to;
        source = target;
    }
}

void split_roads(Network *network, Space space, const Snap snaps[TRIP_ENDS],
                 int64 vertices[TRIP_ENDS]) {
    const int listed = list_length(snaps[0].roads) + list_length(snaps[1].roads);
    Cut *cuts = list_cuts(network, space, snaps, listed);
    bool is_on_vertex[TRIP_ENDS] = {false};
    int count = 0;

    find_unused_vertices(network, vertices);
    for (const Cut *cut = cuts; cut < cuts + listed; cut++)
        if (!is_on_vertex[cut->end])
            is_on_vertex[cut->end] =
                find_vertex(space, cut, snaps[cut->end].place, &vertices[cut->end]);
    for (int i = 0; i < listed; i++)
        if (!is_on_vertex[cuts[i].end])
            cuts[count++] = cuts[i];

    int64 rank = 0;
    for (int first = 0, next = 0; first < count; first = next) {
        CHECK_FOR_INTERRUPTS();
        while (next < count && cuts[next].road->number == cuts[first].road->number)
            next++;
        if (first > 0 && compare_edges(&cuts[first - 1].road->edge, &cuts[first].road->edge) != 0)
            rank++;
        split_road(network, space, &cuts[first], next - first, rank, vertices);
    }
}
