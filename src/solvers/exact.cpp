#include "kdsp/solvers/exact.hpp"

#include "kdsp/solvers/best_pair.hpp"
#include "kdsp/solvers/findkspd.hpp"
#include "kdsp/solvers/flow_bound.hpp"
#include "kdsp/solvers/greedy.hpp"
#include "kdsp/solvers/ksp_dml.hpp"
#include "kdsp/solvers/ssvp_dml.hpp"

namespace kdsp {
namespace {

// Each stage before the proof gets a share of the time that is left when it starts. So one that
// stalls cannot starve the rest, and one that ends early leaves them its time.
//
// The best single-via set gets the most: it is often optimal, and every later stage builds on it.
constexpr double single_via_share = 0.5;
// The flow bound finds no route, but gives a stopped search its gap. Its first rounds gain most.
constexpr double flow_bound_share = 0.3;
// Local search from that set, and FindKSPD, are the two ways to routes that are not single-via.
constexpr double local_search_share = 0.4;
constexpr double findkspd_share = 0.4;
// Local search from FindKSPD's set is only a second start.
constexpr double restart_share = 0.3;

// One search for a single route may take this many steps before the proof, which can do without.
// Unlike the shares, this also holds when there is no time limit.
constexpr std::uint64_t heuristic_steps = 10'000'000;
// The search for a pair gets more, since it can replace the proof.
constexpr std::uint64_t best_pair_steps = 3 * heuristic_steps;

// Returns the multiplier that gave the bound.
double bound_by_flow(Trip &trip, Incumbent &incumbent) {
    const std::size_t count = incumbent.routes().size();
    FlowBound bound;
    trip.budget.attempt_share(flow_bound_share, [&] {
        raise_flow_bound(trip, count, total_cost(incumbent.routes()), bound);
    });
    incumbent.raise_bound(count, bound.total);
    return bound.multiplier;
}

// Adds routes while one fits, and finds each route again against the others, until nothing helps.
void improve(Trip &trip, NextRoute &next, Routes routes, Incumbent &incumbent) {
    for (std::size_t unchanged = 0; unchanged <= routes.size();) {
        const bool adding = unchanged == 0 && routes.size() < trip.k;
        std::rotate(routes.begin(), routes.end() - 1, routes.end());
        const auto rivals = std::span(routes).first(routes.size() - (adding ? 0 : 1));
        std::optional<Route> found;
        trip.budget.attempt(heuristic_steps, [&] {
            next.find(rivals, 0, adding ? infinity : routes.back().cost, found);
        });
        unchanged = found ? 0 : unchanged + 1;
        if (!found)
            continue;
        if (!adding)
            routes.pop_back();
        routes.push_back(std::move(*found));
        incumbent.offer(routes);
    }
}

} // namespace

bool solve_disjoint(const Trip &trip, Flow &flow, Incumbent &incumbent) {
    Routes routes;
    while (routes.size() < flow.units())
        routes.emplace_back(trip.graph, flow.take_path());
    incumbent.raise_bound(routes.size(), total_cost(routes) * (1 - bound_slack));
    if (!trip.rules.admits_all(routes))
        return false;
    incumbent.offer(std::move(routes));
    return true;
}

void solve_exactly(SimplePaths &simple, SingleViaPaths &single_via, Incumbent &incumbent) {
    Trip &trip = simple.trip();
    Budget &budget = trip.budget;
    Routes greedy = incumbent.routes();

    budget.attempt_share(single_via_share, [&] { choose_best_set(single_via, incumbent); });
    // Often there are no more than k paths, or the k cheapest will do.
    if (Routes cheapest; extend_greedily(simple, cheapest, trip.k, trip.k) &&
                         cheapest.size() == std::min(trip.k, simple.size())) {
        incumbent.offer(std::move(cheapest));
        return;
    }
    const std::size_t bounded = incumbent.routes().size();
    double multiplier = bound_by_flow(trip, incumbent);

    NextRoute next(trip);
    budget.attempt_share(local_search_share,
                         [&] { improve(trip, next, incumbent.routes(), incumbent); });
    budget.attempt_share(findkspd_share, [&] {
        budget.attempt(trip.k * heuristic_steps, [&] { find_kspd(simple, single_via, greedy); });
    });
    incumbent.offer(greedy);
    budget.attempt_share(restart_share, [&] { improve(trip, next, greedy, incumbent); });
    if (incumbent.routes().size() > bounded)
        multiplier = bound_by_flow(trip, incumbent);

    if (trip.k == 2 && incumbent.routes().size() == 2 && trip.graph.all_count_once())
        budget.attempt(best_pair_steps, [&] { find_best_pair(trip, multiplier, incumbent); });
    if (incumbent.routes().size() == trip.k && incumbent.gap() <= rounding)
        return;

    LongPairs long_pairs;
    if (trip.k == 3 && incumbent.routes().size() == 3 && trip.graph.all_count_once())
        budget.attempt(best_pair_steps,
                       [&] { long_pairs = bound_long_pairs(simple, multiplier, incumbent); });

    std::optional<ReducedCosts> reduced_costs;
    if (incumbent.routes().size() == trip.k && multiplier > 0)
        reduced_costs.emplace(trip, multiplier, incumbent.routes());
    SimplePaths all(trip, reduced_costs ? &*reduced_costs : nullptr);
    prove_best_set(all, next, long_pairs, incumbent);
}

} // namespace kdsp
