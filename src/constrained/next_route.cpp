#include "kdsp/constrained/next_route.hpp"

#include "kdsp/constrained/depth_first.hpp"
#include "kdsp/constrained/split.hpp"

namespace kdsp {
namespace {

// The fronts may at first take this many times the work of one tree.
constexpr std::uint64_t quick_trees = 6;
// A part that cannot be split is put off after this many steps, beyond a few such searches.
constexpr std::uint64_t hard_steps = 1'000'000;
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

using Weights = LagrangianBounds::Weights;

// Branch and bound over splits. Splitting, and more trees, are worth their time only if a search is
// not short. With one rival the fronts stay small.
class Parts {
public:
    explicit Parts(Problem &problem) : problem_(problem) {}

    void solve(LagrangianBounds tuned, const Weights &weights) {
        explore(std::move(tuned), weights, 0);
        problem_.budget().sort(hard_.begin(), hard_.end(),
                               [](auto &a, auto &b) { return a.bound < b.bound; });
        for (const HardPart &part : hard_) {
            if (part.bound > problem_.target())
                return;
            without(part.closed, [&] {
                LagrangianBounds bounds(problem_);
                bounds.add_tree(part.weights);
                bounds.add_trees_around(part.weights);
                search(problem_, bounds, Budget::any_steps);
            });
        }
    }

private:
    // It waits for the others, since a route that they find can spare it most of its work.
    struct HardPart {
        double bound;
        Weights weights;
        Vector<Index> closed;
    };

    // NOLINTNEXTLINE(misc-no-recursion): at most most_splits deep
    void explore(LagrangianBounds bounds, const Weights &weights, int splits) {
        Budget &budget = problem_.budget();
        const std::uint64_t before = budget.spent();
        bounds.add_tree(weights);
        const std::uint64_t quick =
            problem_.corridor().size() + quick_trees * (budget.spent() - before);
        if (search(problem_, bounds, quick))
            return;
        const std::optional<Split> split = problem_.usage_size() > 2 && splits < most_splits
                                               ? find_split(problem_, bounds.mixed_paths())
                                               : std::nullopt;
        if (!split) {
            bounds.add_trees_around(weights);
            budget.spend(closed_.size() / 8);
            if (!budget.attempt(splits == 0 ? Budget::any_steps : hard_steps + 4 * quick,
                                [&] { search(problem_, bounds, Budget::any_steps); }))
                hard_.push_back({bounds.tuned_bound(), weights, closed_});
            return;
        }
        std::array parts{LagrangianBounds(problem_), LagrangianBounds(problem_)};
        std::array tuned{weights, weights};
        for (const std::size_t part : {0, 1})
            without((*split)[part], [&] { parts[part].tune(tuned[part]); });
        const std::size_t first = parts[1].tuned_bound() < parts[0].tuned_bound() ? 1 : 0;
        for (const std::size_t part : {first, 1 - first})
            if (parts[part].tuned_bound() <= problem_.target())
                without((*split)[part],
                        [&] { // NOLINT(misc-no-recursion): as above
                            explore(std::move(parts[part]), tuned[part], splits + 1);
                        });
    }

    template <class Work>
    void without(std::span<const Index> chains, Work work) { // NOLINT(misc-no-recursion): as above
        problem_.set_closed(chains, true);
        closed_.insert(closed_.end(), chains.begin(), chains.end());
        work();
        closed_.resize(closed_.size() - chains.size());
        problem_.set_closed(chains, false);
    }

    Problem &problem_;
    Vector<Index> closed_;
    Vector<HardPart> hard_;
};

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
            Parts(problem).solve(std::move(bounds), weights_);
        if (found || is_whole || radius >= ceiling)
            return;
        radius = std::min(ceiling, std::max(corridor_->next_radius(), 2 * radius - shortest));
    }
}

} // namespace kdsp
