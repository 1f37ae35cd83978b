#include "kdsp/hierarchy/lengths.hpp"

#include <cmath>

namespace kdsp {

Ruler::Ruler(const Graph &graph) {
    std::array<double, 64> costs{};
    std::size_t count = 0;
    for (std::size_t at = 0; at < costs.size() && graph.vertex_count() > 0; ++at) {
        const auto links = graph.links(forward, Vertex(at * graph.vertex_count() / costs.size()));
        const double cost = links.empty() ? 0 : links[at % links.size()].cost;
        if (cost > 0 && cost < infinity)
            costs[count++] = cost;
    }
    if (count == 0)
        return;
    double *const quartile = costs.data() + count * 3 / 4;
    std::nth_element(costs.data(), quartile, costs.data() + count);
    // Within these exponents, no sum or share of units overflows or is subnormal.
    unit_ = std::ldexp(2.0 / long_link, std::clamp(std::ilogb(*quartile), -900, 900));
    per_cost_ = 1 / unit_;
}

} // namespace kdsp
