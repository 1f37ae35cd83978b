// The greedy rule: each time, the cheapest candidate that is dissimilar to all routes so far. Over
// the simple single-via paths this is SSVP-D+, the paper's Algorithm 3 (Section 5.3).
#pragma once

#include "kdsp/paths/candidates.hpp"

namespace kdsp {

// Extends `routes` to `count`, looking at no more than `depth` candidates. Returns whether that
// was enough to follow the rule to its end. An exception leaves a valid set.
bool extend_greedily(Candidates &candidates, Routes &routes, std::size_t count,
                     std::size_t depth = SIZE_MAX);

} // namespace kdsp
