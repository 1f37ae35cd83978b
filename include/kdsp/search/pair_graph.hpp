// Two routes moving through a corridor at once, as one path in a graph of states.
//
// A state is where the two are, and the one that is behind moves. So they are on a chain that they
// share at the same time, unless one of them first turns back by that chain's whole length. Then
// the moves show less overlap than there is, never more.
#pragma once

#include "kdsp/runtime/hashed.hpp"
#include "kdsp/search/subcorridor.hpp"

namespace kdsp {

// Where each of the two routes may go. They may be the same.
struct PairScope {
    const Corridor &corridor;
    const Subcorridor &first;
    const Subcorridor &second;
};

class PairGraph {
public:
    struct PairState {
        Index behind;          // the junction of the route that moves next
        Index ahead;           // the other's last chain; `none` if it is at the same junction
        bool second_is_behind; // never set where both have the same scope
        Index first_move;
        Index last_move;  // exclusive
        Index last_entry; // the moves that lead here, as a linked list
    };
    struct Move {
        Index chain;
        Index from;
        Index to;
        Index earlier_entry;
        bool is_shared;
        bool overtakes;
    };

    // The states that two routes with a cost up to `total` can pass.
    PairGraph(const PairScope &scope, double total, Budget &budget);

    static constexpr Index start = 0;
    static constexpr Index goal = 1;
    Index size() const { return Index(states_.size()); }
    const PairState &state(Index number) const { return states_[number]; }
    const Move &move(Index number) const { return moves_[number]; }

private:
    Index state_at(Index behind, Index ahead, bool second_is_behind);
    double progress(bool of_second, Index junction) const;
    void add_move(Index from, Index chain);

    PairScope scope_;
    const Corridor &corridor_;
    double second_lead_ = 0; // in progress, where both are at one junction
    Array<PairState> states_;
    Array<Move> moves_;
    HashMap<std::uint64_t, Index> numbers_;
};

} // namespace kdsp
