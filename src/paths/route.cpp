#include "kdsp/paths/route.hpp"

#include "kdsp/trip/index_map.hpp"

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

double weight_of(const TripEdges &edges, std::span<const Arc> arcs) {
    IndexMap uses(arcs.size());
    double weight = 0;
    for (const Arc arc : arcs)
        if (++uses[edges.overlap_key(arc)] == 1)
            weight += edges.overlap_weight(arc);
    return weight;
}

} // namespace

Route::Route(const TripGraph &graph, Vector<Arc> path)
    : arcs(std::move(path)), cost(graph.cost_of(arcs)),
      weight(graph.weight_is_cost() ? cost : weight_of(graph.edges(), arcs)) {}

Route::Route(const TripEdges &edges, Vector<Arc> walk, double walk_cost)
    : arcs(std::move(walk)), cost(walk_cost), weight(weight_of(edges, arcs)) {}

double total_cost(const Routes &routes) {
    double total = 0;
    for (const Route &route : routes)
        total += route.cost;
    return total;
}

bool is_listed_before(const TripEdges &edges, const Route &a, const Route &b, Budget &budget) {
    const auto by_id = [&](Arc one, Arc other) {
        budget.spend_time();
        return std::pair(edges.id(one), edges.head(one)) <
               std::pair(edges.id(other), edges.head(other));
    };
    return a.cost != b.cost ? a.cost < b.cost
                            : std::lexicographical_compare(a.arcs.begin(), a.arcs.end(),
                                                           b.arcs.begin(), b.arcs.end(), by_id);
}

void sort_routes(const TripEdges &edges, Routes &routes, Budget &budget) {
    std::sort(routes.begin(), routes.end(), [&](const Route &a, const Route &b) {
        return is_listed_before(edges, a, b, budget);
    });
}

double similarity_of(const TripEdges &edges, const Similarity &similarity, const Route &a,
                     const Route &b, Budget &budget) {
    budget.spend(a.arcs.size() + b.arcs.size());
    // Summing along the lighter route rounds alike whichever is named first.
    const Route &lighter = a.weight <= b.weight ? a : b;
    const Route &heavier = a.weight <= b.weight ? b : a;
    IndexMap uncounted(heavier.arcs.size());
    for (const Arc arc : heavier.arcs)
        uncounted[edges.overlap_key(arc)] = 1;
    double shared = 0;
    for (const Arc arc : lighter.arcs)
        if (Index *key = uncounted.find(edges.overlap_key(arc));
            key != nullptr && std::exchange(*key, 0) == 1)
            shared += edges.overlap_weight(arc);
    // The same keys in another order can round to another sum.
    const bool is_same = shared == lighter.weight &&
                         std::all_of(heavier.arcs.begin(), heavier.arcs.end(), [&](Arc arc) {
                             return *uncounted.find(edges.overlap_key(arc)) == 0;
                         });
    return is_same ? 1 : similarity.of(shared, a.weight, b.weight);
}

Rules::Rules(const TripGraph &graph, const KdspQuery &query, double shortest_cost, Budget &budget)
    : graph_(graph), budget_(budget), similarity_(query.measure, query.theta),
      max_cost_(highest_cost(shortest_cost, query.max_stretch)) {}

bool Rules::admits(const Route &route, std::span<const Route> others) const {
    return route.cost <= max_cost_ &&
           std::all_of(others.begin(), others.end(),
                       [&](auto &other) { return dissimilar(route, other); }) &&
           !has_needless_loop(route.arcs);
}

bool Rules::admits_all(const Routes &routes) const {
    for (std::size_t i = 0; i < routes.size(); ++i)
        if (!admits(routes[i], {routes.data(), i}))
            return false;
    return true;
}

} // namespace kdsp
