#include "kdsp/graph/builder.hpp"

#include "kdsp/graph/numbering.hpp"
#include "kdsp/runtime/host.hpp"

namespace kdsp {

void GraphBuilder::add(std::span<const KdspEdge> rows, Budget &budget) {
    std::size_t number = edges_.size();
    if (rows.size() > Graph::max_edges - number)
        throw Failure{KDSP_TOO_LARGE, "a graph holds at most 536870911 edges"};
    edges_.resize(number + rows.size());
    ends_.resize(2 * edges_.size());
    // Adding zero turns -0 into +0.
    const auto open_cost = [](double cost) { return cost >= 0 ? cost + 0.0 : infinity; };
    for (const KdspEdge &row : rows) {
        budget.spend_time();
        std::array<double, 2> cost{open_cost(row.cost), open_cost(row.reverse_cost)};
        if (!directed_)
            cost[0] = cost[1] = std::min(cost[0], cost[1]);
        edges_[number] = {row.id, {}, cost};
        ends_[2 * number] = row.source;
        ends_[2 * number + 1] = row.target;
        ++number;
    }
}

Graph GraphBuilder::finish(Budget &budget) {
    Array<std::int64_t> vertex_ids = number_vertices(ends_, budget);
    std::size_t kept = 0;
    for (std::size_t number = 0; number < edges_.size(); ++number) {
        budget.spend();
        const Edge row = edges_[number];
        const Ends ends{Vertex(ends_[2 * number]), Vertex(ends_[2 * number + 1])};
        const std::size_t low = ends[0] > ends[1] ? 1 : 0;
        edges_[kept] = {row.id, {ends[low], ends[1 - low]}, {row.cost[low], row.cost[1 - low]}};
        if (ends[0] != ends[1] && row.is_open())
            ++kept;
    }
    ends_ = {};
    edges_.resize(kept);
    edges_.shrink_to_fit();
    return {std::move(vertex_ids), std::move(edges_), directed_, budget};
}

} // namespace kdsp
