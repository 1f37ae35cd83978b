#include "kdsp/solvers/greedy.hpp"

namespace kdsp {

bool extend_greedily(Candidates &candidates, Routes &routes, std::size_t count, std::size_t depth) {
    Vector<Footprint> footprints;
    for (std::size_t number = 0; routes.size() < count; ++number) {
        candidates.trip().budget.spend_time();
        if (number == depth)
            return false;
        if (!candidates.has(number))
            return !candidates.is_broken();
        while (footprints.size() < routes.size())
            footprints.push_back(candidates.trip().line.record(routes[footprints.size()]));
        std::size_t passed = 0;
        while (passed < routes.size() &&
               candidates.dissimilar(number, footprints[passed], routes[passed]))
            ++passed;
        if (passed == routes.size() && candidates.confirm(number)) {
            footprints.push_back(candidates.footprint(number));
            routes.push_back(candidates.route(number));
        }
    }
    return true;
}

} // namespace kdsp
