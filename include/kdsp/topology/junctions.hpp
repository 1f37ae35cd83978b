// Where lines meet. doc/topology.md has the rules.
#pragma once

#include "kdsp/lines/space.hpp"
#include "kdsp/topology/parts.hpp"

namespace kdsp {

// A place on a part where an edge begins or ends.
struct Mark {
    Index part;
    Index vertex; // from 0, in the order of their first marks
    LinePosition position;
};

// By part and along each, from its first point to its last.
Array<Mark> find_marks(const LineParts &parts, KdspJoining joining, Budget &budget);

} // namespace kdsp
