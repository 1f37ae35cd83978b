#include "kdsp/search/end_bounds.hpp"

#include "kdsp/core.h"
#include "kdsp/search/heap.hpp"

namespace kdsp {
namespace {

// Every waypoint can cut an arc, and every piece can have a midpoint. All those links share the
// margin of the arc's length.
constexpr double link_margin = Ruler::margin / 512;
static_assert(2 * (KDSP_MAX_STOPS + 3) * link_margin < Ruler::margin / 2);

Ruler ruler_of(const Network &network) {
    return network.hierarchy().has_shortcuts() ? network.hierarchy().ruler : Ruler(network.graph());
}

} // namespace

EndBounds::EndBounds(const TripGraph &graph, std::span<const Place> ends, Distances &distances)
    : graph_(graph), ranks_(graph.ranks()), distances_(distances),
      ruler_(ruler_of(graph.network())), first_added_(graph.first_added()),
      added_(graph.vertex_count() - first_added_, infinity) {
    aim(ends);
    bound_added(ends);
    // A start on cuts joins arcs that do not meet in the network. No path through it is cheaper
    // than the start's own.
    if (graph.edges().is_cut(graph.leg().from))
        cap_ = uncapped(graph.start());
}

// An end on cuts is reached from the tails of the arcs that it cuts.
void EndBounds::aim(std::span<const Place> ends) {
    const TripEdges &edges = graph_.edges();
    const Leg &leg = graph_.leg();
    Vector<Distances::Target> targets;
    for (const Place end : ends)
        if (!edges.is_cut(end))
            targets.push_back({end, 0});
    Vertex source = leg.from;
    double cost = 0;
    for (const TripEdges::Piece &piece : edges.pieces()) {
        budget_.spend_time();
        cost = (edges.is_cut(piece.tail) ? cost : 0) + edges.cost(edges.arc_of(piece));
        if (edges.is_cut(piece.head) && std::ranges::binary_search(ends, piece.head))
            targets.push_back({graph_.network().tail(piece.whole), ruler_.length(cost)});
        if (piece.tail == leg.from && edges.is_cut(leg.from))
            source = graph_.network().head(piece.whole);
    }
    distances_.aim(graph_.network().graph(), graph_.network().hierarchy(), targets, ruler_,
                   edges.is_cut(source) ? 0 : source, budget_);
}

// Dijkstra's search among the vertices that the trip adds, from their links to the others.
void EndBounds::bound_added(std::span<const Place> ends) {
    Heap queue;
    for (Index number = 0; number < added_.size(); ++number) {
        const Vertex vertex = first_added_ + number;
        const bool is_end = std::ranges::binary_search(ends, graph_.place(vertex));
        queue.push(added_[number] = is_end ? 0 : by_links(vertex), number);
    }
    while (!queue.empty()) {
        const auto [bound, number, rank] = queue.pop();
        if (bound > added_[number])
            continue;
        for (const Link &link : graph_.links(backward, first_added_ + number)) {
            budget_.spend_time();
            const double reached = bound + shaded(link.cost);
            if (link.head >= first_added_ && reached < added_[link.head - first_added_])
                queue.push(added_[link.head - first_added_] = reached, link.head - first_added_);
        }
    }
}

// Over the links to vertices that the trip did not add. None of those is a midpoint.
double EndBounds::by_links(Vertex vertex) const {
    double bound = infinity;
    budget_.spend_time();
    for (const Link &link : graph_.links(forward, vertex)) {
        budget_.spend_time();
        if (link.head < first_added_ && link.cost < infinity)
            bound = std::min(bound,
                             shaded(link.cost) +
                                 ruler_.unit() * distances_.from(graph_.place(link.head), budget_));
    }
    return bound;
}

double EndBounds::shaded(double cost) const {
    return std::max(0.0, cost - link_margin * ruler_.unit());
}

} // namespace kdsp
