#include "kdsp/solvers/set_search.hpp"

#include "kdsp/solvers/shortlist.hpp"

namespace kdsp {
namespace {

// Fewer candidates are compared as fast as they are grouped.
constexpr std::size_t least_to_shortlist = 2048;
// So many can be tried first, at little cost beside a round of grouping.
constexpr std::size_t first_trial = 1024;

} // namespace

SetSearch::SetSearch(Candidates &candidates, Incumbent &incumbent)
    : budget_(candidates.trip().budget), incumbent_(incumbent), candidates_(candidates),
      k_(candidates.trip().k), all_(candidates), cliques_(all_), known_(k_ + 1) {}

void SetSearch::run(std::size_t greedy_depth) {
    complete({}, greedy_depth);
    if (!known_[k_].members.empty() && known_[k_].members.back() == k_ - 1)
        return; // the k cheapest
    note_incumbent();
    optima_ = {0, candidates_.cost(0)};
    while (size() <= k_) {
        solve_size();
        if (bound() == infinity)
            return;
        note_bound(bound());
        optima_.push_back(bound());
    }
}

// Tries the candidates at hand, half as many more each time, until no more can matter.
void SetSearch::solve_size() {
    const std::uint64_t before = budget_.spent();
    least_dearest_ = 0;
    for (;;) {
        const std::size_t seen = candidates_.size();
        complete(known_[size() - 1].members, seen);
        if (candidates_.cost(seen - 1) * double(size()) * (1 + bound_slack) >=
            incumbent_.bound(size()))
            try_sets(false);
        if (!candidates_.has(seen, dearest_needed()))
            return;
        least_dearest_ = candidates_.cost(seen);
        note_bound(std::min(bound(), least_dearest_ + optima_.back()));
        if (finish_early(budget_.spent() - before))
            return;
        candidates_.has(seen + seen / 2, dearest_needed());
    }
}

// Takes sets of which `count` members cost less than the bound without `others`. Returns whether it
// tried them all. A loose bound leaves a long list, but the few on it that promise the least totals
// often have a better set.
bool SetSearch::try_shortlists(std::size_t count, double others, bool open_last) {
    const auto search = [&](const Shortlist &some) {
        const CandidateList list = some.list();
        CliqueSearch(list).run(*this, optima_, least_dearest_, open_last);
    };
    // Returns whether the few held every set that can be better.
    const auto try_first = [&](Shortlist few, std::size_t size) {
        const double total = few.total_for(size);
        for (few.drop_from(total); few.refine(total);) {
        }
        search(few);
        return bound() - others <= total;
    };
    Shortlist shortlist(candidates_, count);
    for (std::size_t before = shortlist.size(); shortlist.refine(bound() - others);
         before = shortlist.size()) {
        if (!open_last && shortlist.size() >= std::max(4 * first_trial, before / 2) &&
            try_first(shortlist, first_trial))
            return true;
    }
    for (std::size_t size = first_trial; !open_last && 2 * size <= shortlist.size(); size *= 2) {
        if (try_first(shortlist, size))
            return true;
        while (shortlist.refine(bound() - others)) {
        }
    }
    // It starts its table of pairs afresh, so it must be much shorter.
    if (2 * shortlist.size() >= candidates_.size())
        return false;
    search(shortlist);
    return true;
}

void SetSearch::try_sets(bool open_last) {
    const std::size_t listed = size() - (open_last ? 1 : 0);
    if (const std::size_t count = std::min<std::size_t>(listed, 3);
        count > 1 && candidates_.size() >= least_to_shortlist &&
        try_shortlists(count, optima_[listed - count] + (open_last ? least_dearest_ : 0),
                       open_last))
        return;
    budget_.spend_time(candidates_.size() - all_.size());
    while (all_.size() < candidates_.size())
        all_.add(Index(all_.size()));
    cliques_.run(*this, optima_, least_dearest_, open_last);
}

void SetSearch::reach(const CliqueSearch::Members &members, double /*room*/) {
    if (note(members))
        offer(members);
}

void SetSearch::accept(Routes routes) {
    known_[size()] = {{}, total_cost(routes)};
    incumbent_.offer(std::move(routes));
}

// Extends a set greedily from the first `depth` candidates, and notes it at each size.
void SetSearch::complete(CliqueSearch::Members members, std::size_t depth) {
    // Offering each size in turn would trace k * k / 2 routes.
    const auto offer_due = [&] { return members.size() < 16 || members.size() % 16 == 0; };
    for (Index number = 0; members.size() < k_ && number < depth && candidates_.has(number);
         ++number) {
        budget_.spend_time();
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
bool SetSearch::note(const CliqueSearch::Members &members) {
    double cost = 0;
    for (const Index member : members)
        cost += candidates_.cost(member);
    if (cost >= known_[members.size()].cost)
        return false;
    known_[members.size()] = {members, cost};
    return true;
}

void SetSearch::offer(const CliqueSearch::Members &members) {
    if (members.size() >= incumbent_.routes().size())
        incumbent_.offer(routes_of(members));
}

// The incumbent's cheapest routes bound each size.
void SetSearch::note_incumbent() {
    Vector<double> costs;
    for (const Route &route : incumbent_.routes())
        costs.push_back(route.cost);
    std::sort(costs.begin(), costs.end());
    double total = 0;
    for (std::size_t count = 1; count <= costs.size(); ++count)
        known_[count].cost = std::min(known_[count].cost, total += costs[count - 1]);
}

Routes SetSearch::routes_of(const CliqueSearch::Members &members) const {
    Routes routes;
    for (const Index member : members)
        routes.push_back(candidates_.route(member));
    return routes;
}

} // namespace kdsp
