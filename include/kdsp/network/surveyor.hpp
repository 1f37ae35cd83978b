// Gives a network's surveys. Those that it lacks are made at their first use, and kept.
#pragma once

#include "kdsp/graph/blocks.hpp"
#include "kdsp/network/network.hpp"

namespace kdsp {

// All that some call could need.
Surveys survey(const Roads &roads, const Layers &layers, Budget &budget);

// One object serves one network.
class Surveyor {
public:
    std::span<const Index> blocks(const Network &network, Budget &budget) {
        return get(network, &Surveys::blocks, [&] { return find_blocks(network, budget); });
    }
    const EdgesById &edges_by_id(const Network &network, Budget &budget) {
        return get(network, &Surveys::edges_by_id,
                   [&] { return EdgesById(network.edges(), budget); });
    }
    const Mainland &mainland(const Network &network, Budget &budget) {
        return get(network, &Surveys::mainland,
                   [&] { return Mainland(network, network.turns(), {}, budget); });
    }

private:
    template <class Survey, class Make>
    const Survey &get(const Network &network, std::optional<Survey> Surveys::*survey, Make make) {
        if (const std::optional<Survey> &given = network.surveys().*survey)
            return *given;
        return made_.*survey ? *(made_.*survey) : (made_.*survey).emplace(make());
    }

    Surveys made_;
};

} // namespace kdsp
