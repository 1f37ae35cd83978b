// Rules out most candidates of a long list before any two of them are compared.
//
// Most are slight variations of a few routes. So they are put in groups, and a group's *core* is
// the arcs that all its members have. Two groups whose cores are too similar hold no dissimilar
// pair. A candidate stays only if its group goes with two others, cheaply enough. Those that stay
// are put in finer groups, until the groups are too many to save work.
#pragma once

#include "kdsp/paths/candidate_list.hpp"

namespace kdsp {

class Shortlist {
public:
    // All candidates. It is to keep those that may be among `count` dissimilar ones, 2 or 3.
    Shortlist(const Candidates &candidates, std::size_t count);

    std::size_t size() const { return members_.size(); }
    CandidateList list() const;

    // Drops some of those that are in no set under `total`, by the next finer groups. The total
    // must not rise from call to call. Returns false once groups are too many.
    bool refine(double total);
    // The same without new groups.
    void drop_from(double total);
    // A total at which that leaves at most this many.
    double total_for(std::size_t size) const;

private:
    struct Member {
        Index candidate;
        double least_total; // of a set that it is in
    };

    const Candidates &candidates_;
    std::size_t count_;
    Vector<Member> members_;
    std::size_t refused_size_ = 0; // at which it last made too many groups
    double ticks_;                 // for the next groups
};

} // namespace kdsp
