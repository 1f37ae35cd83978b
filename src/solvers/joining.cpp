#include "kdsp/solvers/joining.hpp"

#include "kdsp/runtime/tolerances.hpp"
#include "kdsp/trip/index_map.hpp"

#include <set>

namespace kdsp {
namespace {

// For each leg, the number of one of its routes.
using Combination = Vector<Index>;
// A number for each route of each leg.
using LegTable = Vector<Vector<double>>;

class Joiner {
public:
    Joiner(const TripEdges &edges, const Vector<Vector<LegRoute>> &legs, const KdspQuery &query,
           Budget &budget)
        : edges_(edges), legs_(legs), budget_(budget), similarity_(query.measure, query.theta),
          k_(std::size_t(query.k)), keeps_tried_(query.fill) {
        Arrival arrival;
        for (const Vector<LegRoute> &leg : legs) {
            budget.spend(leg[0].route.arcs.size());
            const double cost = edges.travel(arrival, leg[0].route.arcs);
            max_costs_.push_back(query.max_stretch == infinity
                                     ? infinity
                                     : cost * query.max_stretch * (1 + rounding));
        }
    }

    std::optional<Route> join(const Combination &combination) {
        Vector<Arc> arcs;
        Arrival arrival;
        double cost = 0;
        std::size_t pinned =
            0; // so many arcs must be the cheapest route's, or a detour is needless
        for (std::size_t leg = 0; leg < legs_.size(); ++leg) {
            const LegRoute &part = legs_[leg][combination[leg]];
            budget_.spend(part.route.arcs.size());
            if ((part.after.state != none && part.after != arrival) ||
                (arcs.size() < pinned && combination[leg] != 0))
                return std::nullopt;
            // A leg that was found by itself may now meet a ban or a penalty at its start.
            Arrival same = arrival;
            const double own =
                edges_.turns() != nullptr ? edges_.travel(same, part.route.arcs) : part.route.cost;
            cost = edges_.travel(arrival, part.route.arcs, cost);
            if (cost == infinity || own > max_costs_[leg])
                return std::nullopt;
            arcs.insert(arcs.end(), part.route.arcs.begin(), part.route.arcs.end());
            if (part.is_detour)
                pinned = arcs.size() + edges_.turns()->all().memory();
        }
        if (keeps_tried_)
            tried_.insert(combination);
        return Route(edges_, std::move(arcs), cost);
    }

    void extend_by_changes(Routes &routes) {
        Vector<LegTable> overlaps; // with each of the routes
        while (routes.size() < k_) {
            while (overlaps.size() < routes.size())
                overlaps.push_back(overlaps_with(routes[overlaps.size()]));
            std::optional<Route> next = change_until_dissimilar(routes, overlaps);
            if (!next)
                return;
            routes.push_back(std::move(*next));
        }
    }

    // Where a leg has too few routes, it repeats its first or its last. The legs' first routes take
    // the place of the cheapest whole one if they tie with it.
    Routes join_by_rank(const Route &cheapest, bool repeats_last) {
        Routes routes{cheapest};
        Combination counts;
        for (const Vector<LegRoute> &leg : legs_)
            counts.push_back(Index(std::count_if(
                leg.begin() + 1, leg.end(), [](auto &part) { return part.after.state == none; })));
        const Index most = *std::max_element(counts.begin(), counts.end());
        for (Index rank = 1; rank <= most && routes.size() < k_; ++rank) {
            Combination combination;
            for (const Index count : counts)
                combination.push_back(rank <= count ? rank : repeats_last ? count : 1);
            std::optional<Route> route = join(combination);
            if (route && rank == 1 && route->cost <= cheapest.cost * (1 + rounding))
                routes[0] = std::move(*route);
            else if (route && similar_routes(*route, routes).empty())
                routes.push_back(std::move(*route));
        }
        return routes;
    }

    // Adds, of all that were tried, the one whose highest similarity is lowest, again and again.
    void fill(Routes &routes) {
        keeps_tried_ = false;
        Vector<double> highest(tried_.size());
        for (std::size_t compared = 0; routes.size() < k_; compared = routes.size() - 1) {
            std::optional<Route> least;
            double least_similarity = infinity;
            double *similarity = highest.data();
            for (const Combination &combination : tried_) {
                Route route = *join(combination);
                for (const Route &other : std::span(routes).subspan(compared))
                    *similarity = std::max(*similarity, route.arcs == other.arcs
                                                            ? infinity
                                                            : similarity_between(route, other));
                if (*similarity < least_similarity ||
                    (least && *similarity == least_similarity && route.cost < least->cost)) {
                    least_similarity = *similarity;
                    least = std::move(route);
                }
                ++similarity;
            }
            if (!least)
                return;
            routes.push_back(std::move(*least));
        }
    }

private:
    double similarity_between(const Route &a, const Route &b) const {
        return similarity_of(edges_, similarity_, a, b, budget_);
    }

    Vector<Index> similar_routes(const Route &route, const Routes &routes) const {
        Vector<Index> similar;
        for (Index number = 0; number < routes.size(); ++number)
            if (!similarity_.accepts(similarity_between(route, routes[number])))
                similar.push_back(number);
        return similar;
    }

    LegTable overlaps_with(const Route &route) const {
        IndexMap keys(route.arcs.size());
        budget_.spend(route.arcs.size());
        for (const Arc arc : route.arcs)
            keys[edges_.overlap_key(arc)] = 1;
        LegTable overlaps;
        for (const Vector<LegRoute> &leg : legs_) {
            overlaps.emplace_back();
            for (const LegRoute &part : leg) {
                budget_.spend(part.route.arcs.size());
                double &shared = overlaps.back().emplace_back();
                for (const Arc arc : part.route.arcs)
                    if (keys.find(edges_.overlap_key(arc)) != nullptr)
                        shared += edges_.overlap_weight(arc);
            }
        }
        return overlaps;
    }

    // No leg goes back to a route that it has had, so this ends.
    std::optional<Route> change_until_dissimilar(const Routes &routes,
                                                 const Vector<LegTable> &overlaps) {
        Combination combination(legs_.size());
        std::optional<Route> route = join(combination);
        Vector<Index> similar = similar_routes(*route, routes);
        Vector<Vector<char>> used;
        for (const Vector<LegRoute> &leg : legs_)
            used.emplace_back(leg.size()).front() = 1;
        while (!similar.empty()) {
            double least_price = infinity;
            std::pair<Index, Index> change{none, none};
            for (Index leg = 0; leg < legs_.size(); ++leg) {
                const Index now = combination[leg];
                for (Index other = 0; other < legs_[leg].size(); ++other) {
                    budget_.spend(similar.size());
                    double shed = 0;
                    for (const Index route : similar)
                        shed += overlaps[route][leg][now] - overlaps[route][leg][other];
                    const double dearer = legs_[leg][other].route.cost - legs_[leg][now].route.cost;
                    if (used[leg][other] == 0 && shed > 0 &&
                        (change.first == none || dearer / shed < least_price)) {
                        least_price = dearer / shed;
                        change = {leg, other};
                    }
                }
            }
            if (change.first == none)
                return std::nullopt;
            used[change.first][change.second] = 1;
            const Index before = std::exchange(combination[change.first], change.second);
            route = join(combination);
            if (route)
                similar = similar_routes(*route, routes);
            else
                combination[change.first] = before;
        }
        return route;
    }

    const TripEdges &edges_;
    const Vector<Vector<LegRoute>> &legs_;
    Budget &budget_;
    Similarity similarity_;
    std::size_t k_;
    bool keeps_tried_;
    Vector<double> max_costs_; // by leg
    std::set<Combination, std::less<>, Allocator<Combination>> tried_;
};

} // namespace

void join_legs(const TripEdges &edges, const Vector<Vector<LegRoute>> &legs, const KdspQuery &query,
               Budget &budget, Solution &solution) {
    Joiner joiner(edges, legs, query, budget);
    budget.enforce(infinity);
    solution.shortest = joiner.join(Combination(legs.size()));
    Routes &routes = solution.routes;
    routes.push_back(*solution.shortest);
    try {
        // The legs may have used up the limits just to find their shortest paths.
        budget.enforce(fill_share);
        joiner.extend_by_changes(routes);
        for (const bool repeats_last : {false, true}) {
            if (routes.size() == std::size_t(query.k))
                return;
            Routes others = joiner.join_by_rank(*solution.shortest, repeats_last);
            joiner.extend_by_changes(others);
            if (others.size() > routes.size())
                routes = std::move(others);
        }
        if (query.fill)
            joiner.fill(routes);
    } catch (const OutOfTime &) {
        solution.status = KDSP_TIME_LIMIT;
    }
}

} // namespace kdsp
