#include "kdsp/solvers/exact.hpp"

#include "kdsp/search/flow.hpp"
#include "kdsp/solvers/best_pair.hpp"
#include "kdsp/solvers/best_set.hpp"
#include "kdsp/solvers/findkspd.hpp"
#include "kdsp/solvers/flow_bound.hpp"
#include "kdsp/solvers/greedy.hpp"

namespace kdsp {
namespace {

// One search for a single route may take this many steps before the proof, which can do without.
constexpr std::uint64_t heuristic_steps = 10'000'000;

// Routes that share no cost are a minimum-cost flow. Returns false if the flow breaks a rule that
// it does not know: max_stretch, or that only one route may cost nothing.
bool solve_disjoint(Trip &trip, Incumbent &incumbent) {
    Flow flow(trip.ellipse, infinity, trip.k, trip.budget);
    const std::size_t count = trip.k = flow.units();
    Routes routes;
    while (routes.size() < count)
        routes.emplace_back(trip.graph, flow.take_path());
    incumbent.raise_bound(count, total_cost(routes) * (1 - bound_slack));
    if (!trip.rules.admits_all(routes))
        return false;
    incumbent.offer(std::move(routes));
    return true;
}

// Returns the multiplier that gave the bound.
double bound_by_flow(Trip &trip, Incumbent &incumbent) {
    const std::size_t count = incumbent.routes().size();
    FlowBound bound;
    trip.budget.attempt_share(
        0.3, [&] { raise_flow_bound(trip, count, total_cost(incumbent.routes()), bound); });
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

void solve_exactly(SimplePaths &simple, SingleViaPaths &single_via, Incumbent &incumbent) {
    Trip &trip = simple.trip();
    Budget &budget = trip.budget;
    Routes greedy = incumbent.routes();
    if (trip.rules.similarity().theta() == 0 && solve_disjoint(trip, incumbent))
        return;

    budget.attempt_share(0.5, [&] { choose_best_set(single_via, incumbent); });
    // Often there are no more than k paths, or the k cheapest will do.
    if (Routes cheapest; extend_greedily(simple, cheapest, trip.k, trip.k) &&
                         cheapest.size() == std::min(trip.k, simple.size())) {
        incumbent.offer(std::move(cheapest));
        return;
    }
    const std::size_t bounded = incumbent.routes().size();
    double multiplier = bound_by_flow(trip, incumbent);

    NextRoute next(trip);
    budget.attempt_share(0.4, [&] { improve(trip, next, incumbent.routes(), incumbent); });
    budget.attempt_share(0.4, [&] {
        budget.attempt(trip.k * heuristic_steps, [&] { find_kspd(simple, single_via, greedy); });
    });
    incumbent.offer(greedy);
    budget.attempt_share(0.3, [&] { improve(trip, next, greedy, incumbent); });
    if (incumbent.routes().size() > bounded)
        multiplier = bound_by_flow(trip, incumbent);

    if (trip.k == 2 && incumbent.routes().size() == 2)
        budget.attempt(3 * heuristic_steps, [&] { find_best_pair(trip, multiplier, incumbent); });
    if (incumbent.routes().size() == trip.k && incumbent.gap() <= rounding)
        return;

    std::optional<ReducedCosts> reduced_costs;
    if (incumbent.routes().size() == trip.k && multiplier > 0)
        reduced_costs.emplace(trip, multiplier, incumbent.routes());
    SimplePaths all(trip, reduced_costs ? &*reduced_costs : nullptr);
    prove_best_set(all, next, incumbent);
}

} // namespace kdsp
