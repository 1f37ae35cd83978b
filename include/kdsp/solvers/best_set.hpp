// The set rule: the most candidates up to k that are pairwise dissimilar, at the least total cost.
#pragma once

#include "kdsp/paths/candidates.hpp"

namespace kdsp {

// Replaces `best`, a valid set, with each better one that it finds among the first `depth`
// candidates. Returns whether no later candidate could give a better one.
bool choose_best_set(Candidates &candidates, Routes &best, std::size_t depth = SIZE_MAX);

} // namespace kdsp
