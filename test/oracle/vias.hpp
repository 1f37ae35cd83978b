// Simple single-via paths, read literally from their definition.
#pragma once

#include "network.hpp"

namespace oracle {

// What one via can contribute. Without ties, that is one path or none.
struct Via {
    Paths choices;
    bool may_give_none = false;
};

// The shortest path, as a via of its own, and every vertex but the two ends.
std::vector<Via> list_vias(const Network &network, int start, int end);

} // namespace oracle
