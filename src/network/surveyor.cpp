#include "kdsp/network/surveyor.hpp"

namespace kdsp {

Surveys survey(const Roads &roads, const Layers &layers, Budget &budget) {
    Surveys surveys{find_blocks(roads, budget), EdgesById(roads.edges(), budget), {}};
    if (layers.line_index)
        surveys.mainland = Mainland(roads, layers.turns ? &*layers.turns : nullptr, {}, budget);
    return surveys;
}

} // namespace kdsp
