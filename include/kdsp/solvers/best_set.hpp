// The set rule: the most candidates up to k that are pairwise dissimilar, at the least total cost.
#pragma once

#include "kdsp/paths/candidates.hpp"

namespace kdsp {

// Whether a set has more routes than another, or as many at a lower total cost.
bool is_better(const Routes &a, const Routes &b);

// Replaces `best`, a valid set, with each better one that it finds, and so ends with the optimum.
void choose_best_set(Candidates &candidates, Routes &best);

} // namespace kdsp
