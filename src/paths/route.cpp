#include "kdsp/paths/route.hpp"

#include <bit>

namespace kdsp {
namespace {

// The highest cost whose quotient by `shortest` is within the stretch. The product would not do:
// 1.15 * 100 is less than 115.
double highest_cost(double shortest, double stretch) {
    double cost = stretch == infinity ? infinity : shortest * stretch;
    if (cost == 0 || cost == infinity)
        return cost;
    while (cost / shortest > stretch)
        cost = std::nextafter(cost, 0.0);
    while (std::nextafter(cost, infinity) / shortest <= stretch)
        cost = std::nextafter(cost, infinity);
    return cost;
}

// The cost of a's arcs that b uses too, summed along a.
double shared_cost(const Graph &graph, const Route &a, const Route &b) {
    Vector<Index> table(std::bit_ceil(2 * b.arcs.size() + 1), none);
    const auto slot_of = [&](Arc arc) -> Index & {
        const Index key = graph.overlap_key(arc);
        std::size_t slot = (key * 0x9e3779b97f4a7c15U >> 32) & (table.size() - 1);
        while (table[slot] != none && table[slot] != key)
            slot = (slot + 1) & (table.size() - 1);
        return table[slot];
    };
    for (const Arc arc : b.arcs)
        slot_of(arc) = graph.overlap_key(arc);
    double shared = 0;
    for (const Arc arc : a.arcs)
        if (slot_of(arc) != none)
            shared += graph.cost(arc);
    return shared;
}

} // namespace

Route::Route(const Graph &graph, Vector<Arc> path) : arcs(std::move(path)) {
    for (const Arc arc : arcs)
        cost += graph.cost(arc);
}

double total_cost(const Routes &routes) {
    double total = 0;
    for (const Route &route : routes)
        total += route.cost;
    return total;
}

Rules::Rules(const Graph &graph, const KdspQuery &query, double shortest_cost, Budget &budget)
    : graph_(graph), budget_(budget), similarity_(query.measure, query.theta),
      max_cost_(highest_cost(shortest_cost, query.max_stretch)) {}

double Rules::similarity_of(const Route &a, const Route &b) const {
    budget_.spend(a.arcs.size() + b.arcs.size());
    // Summing along the cheaper route rounds alike whichever is named first.
    const double shared = a.cost <= b.cost ? shared_cost(graph_, a, b) : shared_cost(graph_, b, a);
    return similarity_.of(shared, a.cost, b.cost);
}

bool Rules::admits(const Route &route, std::span<const Route> others) const {
    return route.cost <= max_cost_ && std::all_of(others.begin(), others.end(), [&](auto &other) {
               return dissimilar(route, other);
           });
}

bool Rules::admits_all(const Routes &routes) const {
    for (std::size_t i = 0; i < routes.size(); ++i)
        if (!admits(routes[i], {routes.data(), i}))
            return false;
    return true;
}

} // namespace kdsp
