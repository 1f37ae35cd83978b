#include "kdsp/solvers/ksp_dml.hpp"

#include "kdsp/runtime/host.hpp"
#include "kdsp/solvers/set_search.hpp"

namespace kdsp {
namespace {

// Beyond this size, the list of paths grows only when there is nothing else left to do.
constexpr std::size_t large_list_bytes = std::size_t{160} << 20;

class KspDml final : public SetSearch {
public:
    KspDml(SimplePaths &paths, NextRoute &next, LongPairs long_pairs, Incumbent &incumbent)
        : SetSearch(paths, incumbent), paths_(paths), next_(next), long_pairs_(long_pairs) {}

private:
    // The candidates are all paths, so their bound is the problem's.
    void note_bound(double total) override { incumbent_.raise_bound(size(), total); }

    // Whether no set under the bound has two routes of this cost or more.
    bool rules_out_pairs_from(double cost) const {
        return cost >= long_pairs_.each &&
               long_pairs_.total + optimum(size() - 2) >= bound() * (1 - rounding);
    }

    // Tries the sets whose dearest route alone is not listed. It may not end in time, so it adds
    // at most a quarter to the work so far, unless a longer list would be too large or of no use.
    bool finish_early(std::uint64_t steps) override {
        const auto covers_all = [&] {
            return 2 * least_dearest() + optimum(size() - 2) >= bound() ||
                   rules_out_pairs_from(least_dearest());
        };
        const bool must_finish = host().memory_used > memory_before_ + large_list_bytes ||
                                 rules_out_pairs_from(least_dearest());
        if (!must_finish && !covers_all())
            return false;
        return budget_.attempt(must_finish ? Budget::any_steps : steps / 4, [&] {
            try_sets(true);
        }) && covers_all();
    }

    void reach(const CliqueSearch::Members &members, double room) override {
        if (members.size() == size())
            return SetSearch::reach(members, room);
        if (rules_out_pairs_from(paths_.cost(members.back())))
            return;
        Routes routes = routes_of(members);
        std::optional<Route> found;
        next_.find(routes, least_dearest(), room, found);
        if (!found)
            return;
        routes.push_back(std::move(*found));
        accept(std::move(routes));
    }

    const SimplePaths &paths_;
    NextRoute &next_;
    LongPairs long_pairs_;
    std::size_t memory_before_ = host().memory_used;
};

} // namespace

void prove_best_set(SimplePaths &paths, NextRoute &next, LongPairs long_pairs,
                    Incumbent &incumbent) {
    // Simple paths are so alike that the greedy rule is not worth following past the first k.
    KspDml(paths, next, long_pairs, incumbent).run(paths.trip().k);
}

} // namespace kdsp
