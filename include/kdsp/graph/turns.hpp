// Turn restrictions as a graph, on which the searches run as on any other.
//
// Its vertices are *states*: an arc that has just been travelled, with how much of a restricted
// sequence that completes. Most arcs have one state. Its links are the turns that are allowed, at
// the next arc's cost plus any penalty, and they carry the network's own arcs. So a route through
// it is a list of the user's edges, with no ban and no turning back.
#pragma once

#include "kdsp/graph/restrictions.hpp"

namespace kdsp {

class Network;

using State = Vertex;

// The numbers from `first` up to `last`, which is not among them.
struct StateRange {
    State first;
    State last;
};

// Either way round, a loop is the same to a route. It takes the cheaper, and this is the other.
bool is_spare_loop(const Network &network, Arc arc);

class Turns {
public:
    struct Entry {
        State state;
        double penalty; // infinite for a ban
    };

    // Restrictions that cannot be travelled are only counted. If that leaves none, it is empty.
    Turns(const Network &network, Restrictions given, Budget &budget);

    bool empty() const { return restrictions_.size() == 0; }
    std::size_t ignored() const { return ignored_; }
    // Those that count, by path, with the penalties of equal paths added up.
    const Restrictions &restrictions() const { return restrictions_; }
    bool has_penalties() const { return has_penalties_; }
    bool has_whole_costs() const { return whole_costs_; }
    // Two walks are in the same state once they have travelled this many arcs together.
    Index memory() const { return memory_; }

    std::size_t state_count() const { return states_.size(); }
    // As Graph::links. The network is the one that it was made for.
    std::span<const Link> links(const Network &network, Side side, State state) const {
        const List &list = lists_[state][side];
        if (list.size_plus_one == 0) [[unlikely]]
            side == forward ? list_leaving(network, state) : list_entering(network, arc(state));
        return {links_[side].data() + list.first, list.size_plus_one - 1};
    }
    Arc arc(State state) const { return states_[state].arc; }
    // Where its arc ends.
    Vertex vertex(State state) const { return states_[state].vertex; }
    // Whether the way here can matter beyond a stop, where a route may turn back.
    bool is_in_sequence(State state) const { return states_[state].match != no_match; }
    // The states of an open arc. The first is that of a walk which begins with it.
    StateRange states_of(Arc arc) const;
    State first_state_of(Arc arc) const { return first_of_arc_[arc]; }
    StateRange states_at(Vertex vertex) const { return {first_at_[vertex], first_at_[vertex + 1]}; }

    // Goes on from a state, or from `none`, by an open arc of an edge with this id. Whether it
    // joins, or turns back, is for the caller to know.
    Entry enter(State from, Arc arc, std::int64_t id) const {
        if (from == none || !is_in_sequence(from))
            return {first_of_arc_[arc], 0};
        return continue_sequence(from, arc, id);
    }

private:
    struct Record {
        Arc arc;
        Vertex vertex;
        Match match;
    };
    struct List {
        Index first;
        Index size_plus_one; // 0 until it is made
    };
    // An arc at which a walk can have a match.
    struct Sighting {
        Arc arc;
        Match match;
    };

    Array<Sighting> keep_travelable(const Network &network, Restrictions &given, Budget &budget);
    void number_states(const Network &network, Array<Sighting> sightings, Budget &budget);
    void reserve_links(const Network &network, Budget &budget);
    Link turn(const Network &network, State from, Arc arc) const;
    void list_leaving(const Network &network, State state) const;
    void list_entering(const Network &network, Arc arc) const;
    void keep_list(Side side, State state, std::size_t size) const;
    Entry continue_sequence(State from, Arc arc, std::int64_t id) const;

    Restrictions restrictions_;
    std::size_t ignored_ = 0;
    bool has_penalties_ = false;
    bool whole_costs_ = true;
    Index memory_ = 1;
    Matcher matcher_;
    Array<Record> states_; // by vertex, then by arc in the network's order, then by match
    Array<State> first_of_arc_;
    Array<State> first_at_;
    mutable Array<std::array<List, 2>> lists_; // by state and side
    mutable std::array<Array<Link>, 2> links_; // in the order of first use; they never move
    mutable Budget polling_;                   // has no limit
};

} // namespace kdsp
