// The network's turns as one call sees them: without the restrictions that name an avoided edge.
//
// Those ban nothing, but their beginnings still tell states apart, and so would make a via or an
// arrival at a stop that leaving the edge out does not. Say 1, 2, 3 is banned and 3 is avoided.
// Then the match 1, 2 is *dead*, and the state of a walk that has it is merged into that of 2
// alone.
#pragma once

#include "kdsp/network/network.hpp"

namespace kdsp {

class TripTurns {
public:
    struct Merge {
        State dead;
        State into;
    };

    // Nothing if no restriction is left. It costs in proportion to those that are dropped.
    static std::optional<TripTurns> of(const Network &network, std::span<const Index> avoided_edges,
                                       Budget &budget);

    const Turns &all() const { return *all_; }
    // By dead state. No walk is in one.
    std::span<const Merge> merges() const { return merges_; }

    // As States::enter.
    States::Entry enter(State from, Arc arc, std::int64_t id) const {
        States::Entry entry = all_->enter(from, arc, id);
        if (!merges_.empty()) [[unlikely]]
            entry.state = after_merging(entry.state);
        return entry;
    }
    // Whether the way here can matter beyond a stop, where a route may turn back.
    bool is_in_sequence(State state) const {
        return all_->match(state) != no_match && !is_dead(all_->match(state));
    }

private:
    TripTurns(const Turns &all, Vector<Match> dead, Budget &budget);

    bool is_dead(Match match) const { return std::ranges::binary_search(dead_, match); }
    State after_merging(State state) const;

    const Turns *all_;
    Vector<Match> dead_; // ascending
    Vector<Merge> merges_;
};

} // namespace kdsp
