#include "postgres.h"

#include "orient.h"

Ends ends_of(const Line *line) {
    return (Ends){true, line_first(line), line_last(line)};
}

static bool have_same_vertices(const KdspEdge *a, const KdspEdge *b) {
    return (a->source == b->source && a->target == b->target) ||
           (a->source == b->target && a->target == b->source);
}

static void consider(const Network *network, const Road *road, int64 vertex, Ends *neighbour) {
    Line line;

    if (!neighbour->known && (road->edge.source == vertex || road->edge.target == vertex) &&
        network_line(network, road, &line) == NULL)
        *neighbour = ends_of(&line);
}

static Neighbours scan_network(const Network *network, const KdspEdge *edge) {
    Neighbours found = {0};

    for (int32 number = 0; number < network->count; number++) {
        Road road = network_road(network, number);

        if (have_same_vertices(&road.edge, edge))
            continue;
        consider(network, &road, edge->source, &found.at_source);
        consider(network, &road, edge->target, &found.at_target);
        if (found.at_source.known && found.at_target.known)
            break;
    }
    return found;
}

Neighbours find_neighbours(NeighbourSearch *search, const KdspEdge *edge) {
    if (edge->source == edge->target)
        return (Neighbours){0};
    if (!have_same_vertices(edge, &search->edge)) {
        search->edge = *edge;
        search->found = scan_network(search->network, edge);
    }
    if (edge->source == search->edge.source)
        return search->found;
    return (Neighbours){search->found.at_target, search->found.at_source};
}

static double misfit(Space space, Coordinate end, const Ends *neighbour) {
    if (!neighbour->known)
        return 0;

    double to_first = space_distance(space, end, neighbour->first);
    double to_last = space_distance(space, end, neighbour->last);
    return Min(to_first, to_last);
}

bool is_drawn_backwards(Space space, const Line *line, const Neighbours *neighbours) {
    const Coordinate first = line_first(line);
    const Coordinate last = line_last(line);

    return misfit(space, last, &neighbours->at_source) +
               misfit(space, first, &neighbours->at_target) <
           misfit(space, first, &neighbours->at_source) +
               misfit(space, last, &neighbours->at_target);
}
