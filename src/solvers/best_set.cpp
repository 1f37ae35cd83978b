// Solves for 2, 3, ... k routes in turn. Any j routes of a valid set cost at least the optimum for
// j. That bounds the walk over the sets, and no candidate above best - optimum(k - 1) is needed.
#include "kdsp/solvers/best_set.hpp"

#include "kdsp/runtime/host.hpp"
#include "kdsp/solvers/clique_search.hpp"

namespace kdsp {
namespace {

// The greedy set is the first incumbent, unless it takes more candidates than this.
constexpr std::size_t greedy_depth = 1 << 15;
// Beyond this size, a list of simple paths grows only when there is nothing else left to do.
constexpr std::size_t large_list_bytes = std::size_t{160} << 20;

class SetSearch final : CliqueSearch::Goal {
public:
    SetSearch(Candidates &candidates, NextRoute *next, Incumbent &incumbent)
        : candidates_(candidates), budget_(candidates.trip().budget), k_(candidates.trip().k),
          next_(next), incumbent_(incumbent), walk_(candidates), known_(k_ + 1) {}

    void run() {
        complete({}, next_ == nullptr ? greedy_depth : k_);
        if (!known_[k_].members.empty() && known_[k_].members.back() == k_ - 1)
            return; // the k cheapest
        note_incumbent();
        optima_ = {0, candidates_.cost(0)};
        while (size() <= k_) {
            solve_size();
            if (bound() == infinity)
                return;
            note_proven(bound());
            optima_.push_back(bound());
        }
    }

private:
    using Members = CliqueSearch::Members;
    struct Set {
        Members members; // empty if it is not made of candidates
        double cost = infinity;
    };

    // The size being solved.
    std::size_t size() const { return optima_.size(); }
    double bound() const override { return known_[size()].cost; }
    double dearest_needed() const { return bound() * (1 - rounding) - optima_.back(); }

    // Walks the candidates at hand, half as many more each time, until no more can matter.
    void solve_size() {
        const std::uint64_t before = budget_.spent();
        least_dearest_ = 0;
        for (;;) {
            const std::size_t seen = candidates_.size();
            complete(known_[size() - 1].members, seen);
            if (candidates_.cost(seen - 1) * double(size()) * (1 + bound_slack) >=
                incumbent_.bound(size()))
                walk_.run(*this, optima_, least_dearest_, false);
            if (!candidates_.has(seen, dearest_needed()))
                return;
            least_dearest_ = candidates_.cost(seen);
            note_proven(std::min(bound(), least_dearest_ + optima_.back()));
            if (next_ != nullptr && walk_beyond((budget_.spent() - before) / 4))
                return;
            candidates_.has(seen + seen / 2, dearest_needed());
        }
    }

    // Walks the sets whose dearest route alone is not listed. Returns whether that ended, and
    // leaves no other sets.
    bool walk_beyond(std::uint64_t steps) {
        const auto covers_all = [&] { return 2 * least_dearest_ + optima_[size() - 2] >= bound(); };
        if (host().memory_used > memory_before_ + large_list_bytes)
            steps = Budget::any_steps;
        else if (!covers_all())
            return false;
        return budget_.attempt(steps, [&] { walk_.run(*this, optima_, least_dearest_, true); }) &&
               covers_all();
    }

    void reach(const Members &members, double room) override {
        if (members.size() == size()) {
            if (note(members))
                offer(members);
            return;
        }
        Routes routes = routes_of(members);
        std::optional<Route> found;
        next_->find(routes, least_dearest_, room, found);
        if (!found)
            return;
        routes.push_back(std::move(*found));
        known_[size()] = {{}, total_cost(routes)};
        incumbent_.offer(std::move(routes));
    }

    // Extends a set greedily from the first `depth` candidates, and notes it at each size.
    void complete(Members members, std::size_t depth) {
        // Offering each size in turn would trace k * k / 2 routes.
        const auto offer_due = [&] { return members.size() < 16 || members.size() % 16 == 0; };
        for (Index number = 0; members.size() < k_ && number < depth && candidates_.has(number);
             ++number) {
            if (std::all_of(members.begin(), members.end(), [&](Index member) {
                    return member != number && candidates_.dissimilar(member, number);
                })) {
                members.push_back(number);
                if (note(members) && offer_due())
                    offer(members);
            }
        }
        if (!offer_due())
            offer(members);
    }

    // Returns whether it is the cheapest of its size so far.
    bool note(const Members &members) {
        double cost = 0;
        for (const Index member : members)
            cost += candidates_.cost(member);
        if (cost >= known_[members.size()].cost)
            return false;
        known_[members.size()] = {members, cost};
        return true;
    }

    void offer(const Members &members) {
        if (members.size() >= incumbent_.routes().size())
            incumbent_.offer(routes_of(members));
    }

    // The incumbent's cheapest routes bound each size.
    void note_incumbent() {
        Vector<double> costs;
        for (const Route &route : incumbent_.routes())
            costs.push_back(route.cost);
        std::sort(costs.begin(), costs.end());
        double total = 0;
        for (std::size_t count = 1; count <= costs.size(); ++count)
            known_[count].cost = std::min(known_[count].cost, total += costs[count - 1]);
    }

    // What holds for single-via paths says nothing of the optimum over all paths.
    void note_proven(double total) {
        if (next_ != nullptr)
            incumbent_.raise_bound(size(), total);
    }

    Routes routes_of(const Members &members) const {
        Routes routes;
        for (const Index member : members)
            routes.push_back(candidates_.route(member));
        return routes;
    }

    Candidates &candidates_;
    Budget &budget_;
    std::size_t k_;
    NextRoute *next_; // null if the sets are of candidates alone
    Incumbent &incumbent_;
    std::size_t memory_before_ = host().memory_used;
    CliqueSearch walk_;
    Vector<Set> known_;        // by size: the cheapest set found
    Vector<double> optima_;    // by size, for those solved
    double least_dearest_ = 0; // sets without a route this dear have been walked
};

} // namespace

void choose_best_set(Candidates &candidates, Incumbent &incumbent) {
    SetSearch(candidates, nullptr, incumbent).run();
}

void prove_best_set(SimplePaths &paths, NextRoute &next, Incumbent &incumbent) {
    SetSearch(paths, &next, incumbent).run();
}

} // namespace kdsp
