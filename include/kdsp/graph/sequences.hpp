// The first step from restrictions to turns: which of them can be travelled, and on which arcs.
#pragma once

#include "kdsp/graph/restrictions.hpp"
#include "kdsp/graph/roads.hpp"

namespace kdsp {

// An arc at which a walk can have a match.
struct Sighting {
    Arc arc;
    Match match;
};

struct Sequences {
    Matcher matcher; // with the penalties of equal paths added up
    Array<Sighting> sightings;
    std::size_t longest = 0; // in edges; 0 if there are none
    bool has_penalties = false;
    std::size_t ignored = 0; // restrictions that cannot be travelled
};

Sequences find_sequences(const Roads &roads, Restrictions given, Budget &budget);

} // namespace kdsp
