// Simple single-via paths and natural paths, read literally from their definitions.
#pragma once

#include "network.hpp"

namespace oracle {

// What one via can contribute. Without ties, that is one path or none.
struct Via {
    Paths choices;
    bool may_give_none = false;
};

// The shortest path, as a via of its own, and every vertex but the two ends. Under restrictions
// the vias are trails instead. Above a local optimality of 0, they give natural paths.
std::vector<Via> list_vias(const Network &network, int start, int end, double local_optimality);

} // namespace oracle
