#include "kdsp/solvers/findkspd.hpp"

#include "kdsp/constrained/next_route.hpp"
#include "kdsp/solvers/greedy.hpp"

namespace kdsp {
namespace {

// The provisional routes look no further down the single-via stream than this.
constexpr std::size_t provisional_depth = 1 << 16;
// They are what a stopped search returns, but may take only this share of the time that is left.
constexpr double provisional_share = 0.5;

} // namespace

void find_kspd(SimplePaths &simple, SingleViaPaths &single_via, Routes &routes) {
    Trip &trip = simple.trip();
    // Listing paths in order is the best way while most of them pass, as for theta near 1.
    Routes proven = routes;
    const auto keep = [&] {
        Routes completed = proven;
        routes.swap(completed);
        trip.budget.attempt_share(provisional_share, [&] {
            extend_greedily(single_via, routes, trip.k, provisional_depth);
        });
    };
    keep();
    if (extend_greedily(simple, proven, trip.k, std::min(2 * trip.k * trip.k, trip.k + 2000))) {
        routes = std::move(proven);
        return;
    }
    keep();

    NextRoute next(trip);
    while (proven.size() < trip.k) {
        const bool has_provisional = routes.size() > proven.size();
        std::optional<Route> found;
        next.find(proven, proven.back().cost,
                  has_provisional ? routes[proven.size()].cost : infinity, found);
        if (!found && !has_provisional)
            return;
        proven.push_back(found ? *found : routes[proven.size()]);
        if (found)
            keep();
    }
}

} // namespace kdsp
