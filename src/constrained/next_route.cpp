#include "kdsp/constrained/next_route.hpp"

#include "kdsp/constrained/depth_first.hpp"
#include "kdsp/constrained/split.hpp"

namespace kdsp {
namespace {

// The fronts may at first take this many times the work of one tree.
constexpr std::uint64_t quick_trees = 6;
// Each split takes one frame of the stack.
constexpr int most_splits = 64;

// Returns false if growing the fronts takes more steps than this.
bool search(Problem &problem, const LagrangianBounds &bounds, std::uint64_t steps) {
    Fronts fronts(problem, bounds);
    double least_refused = infinity;
    for (std::size_t refusals = 1;; ++refusals) {
        double refused = infinity;
        if (!problem.budget().attempt(steps - std::min(steps, fronts.work()),
                                      [&] { refused = fronts.grow(); }))
            return false;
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
    return true;
}

// Takes tuned bounds. Splitting, and more trees, are worth their time only if the search is not
// short. With one rival the fronts stay small.
// NOLINTNEXTLINE(misc-no-recursion): at most most_splits deep
void solve(Problem &problem, LagrangianBounds bounds, const LagrangianBounds::Weights &weights,
           int splits) {
    const std::uint64_t before = problem.budget().spent();
    bounds.add_tree(weights);
    if (search(problem, bounds,
               problem.corridor().size() + quick_trees * (problem.budget().spent() - before)))
        return;
    const std::optional<Split> split = problem.usage_size() > 2 && splits < most_splits
                                           ? find_split(problem, bounds.mixed_paths())
                                           : std::nullopt;
    if (!split) {
        bounds.add_trees_around(weights);
        search(problem, bounds, Budget::any_steps);
        return;
    }
    std::array<LagrangianBounds, 2> parts{LagrangianBounds(problem), LagrangianBounds(problem)};
    std::array<LagrangianBounds::Weights, 2> tuned{weights, weights};
    for (const std::size_t part : {0, 1}) {
        problem.set_closed((*split)[part], true);
        parts[part].tune(tuned[part]);
        problem.set_closed((*split)[part], false);
    }
    const std::size_t first = parts[1].tuned_bound() < parts[0].tuned_bound() ? 1 : 0;
    for (const std::size_t part : {first, 1 - first}) {
        if (parts[part].tuned_bound() > problem.target())
            continue;
        problem.set_closed((*split)[part], true);
        solve(problem, std::move(parts[part]), tuned[part], splits + 1);
        problem.set_closed((*split)[part], false);
    }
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

    if (weights_.size() != 1 + rivals.size()) {
        weights_.assign(1 + rivals.size(), 0);
        weights_[0] = 1;
    }

    // Without an upper bound, try ever wider corridors.
    for (double radius = high < infinity ? ceiling : least_radius;;) {
        if (!corridor_ || corridor_->radius() < std::max(radius, least_radius))
            corridor_.emplace(trip_.ellipse, std::max(radius, least_radius), trip_.budget);
        const bool is_whole = corridor_->next_radius() == infinity;
        radius = is_whole ? corridor_->total_cost() : corridor_->radius();
        const double above = std::nextafter(radius * (1 + radius_slack), infinity);
        Problem problem(trip_, *corridor_, rivals, low, std::min(high, above), found);
        if (LagrangianBounds bounds(problem); bounds.tune(weights_))
            solve(problem, std::move(bounds), weights_, 0);
        if (found || is_whole || radius >= ceiling)
            return;
        radius = std::min(ceiling, std::max(corridor_->next_radius(), 2 * radius - shortest));
    }
}

} // namespace kdsp
