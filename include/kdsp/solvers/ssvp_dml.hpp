// SSVP-DML, the paper's Algorithm 2 (Section 5.2): the set rule over the simple single-via paths.
#pragma once

#include "kdsp/solvers/set_search.hpp"

namespace kdsp {

// Offers the incumbent each better set of candidates. It raises none of its bounds: what holds for
// these candidates says nothing of the optimum over all paths.
inline void choose_best_set(Candidates &candidates, Incumbent &incumbent) {
    // The greedy set is the first incumbent, unless it takes too many candidates: its last route
    // can cost far more than any that the best set needs. With many routes it may be all there is.
    const std::size_t k = candidates.trip().k;
    SetSearch(candidates, incumbent).run(std::min<std::size_t>(256 * k * k, 1 << 15));
}

} // namespace kdsp
