// SSVP-DML, the paper's Algorithm 2 (Section 5.2): the set rule over the simple single-via paths.
#pragma once

#include "kdsp/solvers/set_search.hpp"

namespace kdsp {

// Offers the incumbent each better set of candidates. It raises none of its bounds: what holds for
// these candidates says nothing of the optimum over all paths.
inline void choose_best_set(Candidates &candidates, Incumbent &incumbent) {
    // The greedy set is the first incumbent, unless it takes more candidates than this.
    constexpr std::size_t greedy_depth = 1 << 15;
    SetSearch(candidates, incumbent).run(greedy_depth);
}

} // namespace kdsp
