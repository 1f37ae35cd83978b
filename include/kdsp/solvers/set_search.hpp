// The set rule: the most candidates up to k that are pairwise dissimilar, at the least total cost.
//
// This is the loop that the paper's Algorithms 1 and 2 share: take candidates by rising cost, try
// the sets that they form, and stop by the lemma of Section 4.1. It goes beyond the paper in three
// ways. It solves for 2, 3, ... k routes in turn, so the lemma can use the optimum for one route
// fewer in place of the cheapest paths. It takes candidates in batches. And it tries their sets by
// CliqueSearch, in place of Knuth's Algorithm F.
#pragma once

#include "kdsp/solvers/clique_search.hpp"
#include "kdsp/solvers/incumbent.hpp"

namespace kdsp {

class SetSearch : protected CliqueSearch::Goal {
public:
    SetSearch(Candidates &candidates, Incumbent &incumbent);
    virtual ~SetSearch() = default;

    // Offers the incumbent each better set, and returns once there is none. It starts from the
    // greedy set among the first `greedy_depth` candidates.
    void run(std::size_t greedy_depth);

protected:
    // Hears that no set of size() candidates costs less than `total`.
    virtual void note_bound(double /*total*/) {}
    // A chance to try the sets that are left without making more candidates, after `steps` of work
    // on this size. Returns whether it tried them all.
    virtual bool finish_early(std::uint64_t /*steps*/) { return false; }

    // The size being solved.
    std::size_t size() const { return optima_.size(); }
    // Of a size under that.
    double optimum(std::size_t count) const { return optima_[count]; }
    // Every set that is left has a route of this cost or more.
    double least_dearest() const { return least_dearest_; }

    double bound() const final { return known_[size()].cost; }
    void reach(const CliqueSearch::Members &members, double room) override;
    // See CliqueSearch::run.
    void try_sets(bool open_last);
    // Takes a set of size() routes under the bound, which need not be candidates.
    void accept(Routes routes);
    Routes routes_of(const CliqueSearch::Members &members) const;

    Budget &budget_;
    Incumbent &incumbent_;

private:
    struct KnownSet {
        CliqueSearch::Members members; // empty if it is not made of candidates
        double cost = infinity;
    };

    // The lemma of Section 4.1: no dearer candidate is in a set under the bound.
    double dearest_needed() const { return bound() * (1 - rounding) - optima_.back(); }
    void solve_size();
    bool try_shortlists(std::size_t count, double others, bool open_last);
    void complete(CliqueSearch::Members members, std::size_t depth);
    bool note(const CliqueSearch::Members &members);
    void offer(const CliqueSearch::Members &members);
    void note_incumbent();

    Candidates &candidates_;
    std::size_t k_;
    CandidateList all_;
    CliqueSearch cliques_;   // among those
    Vector<KnownSet> known_; // by size: the cheapest set found
    Vector<double> optima_;  // by size, for those solved
    double least_dearest_ = 0;
};

} // namespace kdsp
