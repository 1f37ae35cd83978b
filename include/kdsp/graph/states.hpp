// A *state* is an arc that has just been travelled, with how much of a restricted sequence that
// completes. Most arcs have one.
#pragma once

#include "kdsp/graph/sequences.hpp"

namespace kdsp {

using State = Vertex;

// The numbers from `first` up to `last`, which is not among them.
struct StateRange {
    State first;
    State last;
};

class States {
public:
    struct Entry {
        State state;
        double penalty; // infinite for a ban
    };

    States() = default;
    // There must be a sequence. The states are numbered by vertex: in this order, if one is given.
    States(const Roads &roads, Sequences sequences, std::span<const Vertex> order, Budget &budget);

    const Matcher &matcher() const { return matcher_; }
    bool has_penalties() const { return has_penalties_; }
    // Two walks are in the same state once they have travelled this many arcs together.
    Index memory() const { return memory_; }

    std::size_t state_count() const { return states_.size(); }
    Arc arc(State state) const { return states_[state].arc; }
    // Where its arc ends.
    Vertex vertex(State state) const { return states_[state].vertex; }
    Match match(State state) const { return states_[state].match; }
    // The states of an open arc. The first is that of a walk which begins with it.
    StateRange states_of(Arc arc) const;
    State first_state_of(Arc arc) const { return first_of_arc_[arc]; }
    StateRange states_at(Vertex vertex) const { return ranges_[vertex]; }
    // `none` unless the arc has a state with this match, other than its first.
    State later_state_of(Arc arc, Match match) const;
    // All such states with this match.
    std::span<const State> later_states(Match match) const;

    // Goes on from a state, or from `none`, by an open arc of an edge with this id. Whether it
    // joins, or turns back, is for the caller to know.
    Entry enter(State from, Arc arc, std::int64_t id) const {
        if (from == none || match(from) == no_match)
            return {first_of_arc_[arc], 0};
        return continue_sequence(from, arc, id);
    }

    auto fields() {
        return std::tie(matcher_, has_penalties_, memory_, states_, first_of_arc_, ranges_,
                        later_states_);
    }

private:
    struct Record {
        Arc arc;
        Vertex vertex;
        Match match;
    };

    Entry continue_sequence(State from, Arc arc, std::int64_t id) const;

    Matcher matcher_;
    bool has_penalties_ = false;
    Index memory_ = 1;
    ConstArray<Record> states_; // by vertex, then by arc in the roads' order, then by match
    ConstArray<State> first_of_arc_;
    ConstArray<StateRange> ranges_;  // by vertex
    ConstArray<State> later_states_; // by match
};

} // namespace kdsp
