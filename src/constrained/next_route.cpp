#include "kdsp/constrained/next_route.hpp"

#include "kdsp/constrained/depth_first.hpp"

namespace kdsp {
namespace {

void search(Problem &problem, const LagrangianBounds &bounds) {
    Fronts fronts(problem, bounds);
    double least_refused = infinity;
    for (std::size_t refusals = 1;; ++refusals) {
        const double refused = fronts.grow();
        if (refused == infinity)
            break;
        least_refused = std::min(least_refused, refused);
        // A small detour often makes such a path valid, which lowers the target for the fronts.
        if (std::has_single_bit(refusals))
            problem.budget().attempt(20'000 + 4 * std::uint64_t{problem.corridor().chain_count()},
                                     [&] { search_depth_first(problem, fronts); });
    }
    if (least_refused <= problem.target())
        search_depth_first(problem, fronts);
}

} // namespace

void NextRoute::find(std::span<const Route> rivals, double low, double high,
                     std::optional<Route> &found) {
    const double shortest = trip_.ellipse.shortest_cost();
    low = std::max(low, shortest) * (1 - rounding);
    const double ceiling = std::min(high, trip_.reach());
    double least_radius = low;
    for (const Route &rival : rivals)
        least_radius = std::max(least_radius, rival.cost);

    // Without an upper bound, try ever wider corridors.
    for (double radius = high < infinity ? ceiling : least_radius;;) {
        if (!corridor_ || corridor_->radius() < std::max(radius, least_radius))
            corridor_.emplace(trip_.ellipse, std::max(radius, least_radius), trip_.budget);
        const bool is_whole = corridor_->next_radius() == infinity;
        radius = is_whole ? corridor_->total_cost() : corridor_->radius();
        const double above = std::nextafter(radius * (1 + radius_slack), infinity);
        Problem problem(trip_, *corridor_, rivals, low, std::min(high, above), found);
        solve(problem);
        if (found || is_whole || radius >= ceiling)
            return;
        radius = std::min(ceiling, std::max(corridor_->next_radius(), 2 * radius - shortest));
    }
}

void NextRoute::solve(Problem &problem) {
    if (weights_.size() != problem.usage_size()) {
        weights_.assign(problem.usage_size(), 0);
        weights_[0] = 1;
    }
    LagrangianBounds bounds(problem);
    if (!bounds.tune(weights_))
        return;
    // More trees give better bounds, but are worth their time only if the search is not short.
    const std::uint64_t before = trip_.budget.spent();
    bounds.add_tree(weights_);
    if (trip_.budget.attempt(10 * (trip_.budget.spent() - before),
                             [&] { search(problem, bounds); }))
        return;
    bounds.add_trees_around(weights_);
    search(problem, bounds);
}

} // namespace kdsp
