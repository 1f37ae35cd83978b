// A search that minimizes exposure first sees a toll just before the end only after it has flooded
// the map. A short search back from the end finds such tolls first.
#pragma once

#include <cstddef>

namespace kdsp {

// Calls `look_back(effort)` and then `search(effort)`, each with a count of vertices, and again
// with more until the search returns true.
template <class LookBack, class Search>
void search_with_look_back(LookBack look_back, Search search) {
    for (std::size_t effort = 128;; effort *= 16) {
        look_back(effort);
        if (search(128 * effort))
            return;
    }
}

} // namespace kdsp
