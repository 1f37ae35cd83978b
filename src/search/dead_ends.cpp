#include "kdsp/search/dead_ends.hpp"

#include "kdsp/graph/blocks.hpp"

namespace kdsp {
namespace {

// Finding blocks reads the whole graph, once. It pays when a search has strayed this far.
constexpr double stray_stretch = 3;
constexpr std::size_t stray_nodes = 512;

} // namespace

bool DeadEnds::look(std::size_t nodes, double stretch, std::span<const Arc> shortest_path) {
    if (!open_blocks_.empty() || nodes < stray_nodes || !(stretch > stray_stretch) ||
        graph_.has_states() || !graph_.edges().pieces().empty())
        return false;
    if (edge_blocks_.empty()) {
        const Network &network = graph_.network();
        Array<Ends> ends(network.edges().size());
        for (std::size_t edge = 0; edge < ends.size(); ++edge) {
            budget_.spend();
            ends[edge] = network.edges()[edge].ends;
        }
        edge_blocks_ = find_blocks(network.vertex_ids().size(), ends, budget_);
    }
    budget_.spend_time(shortest_path.size());
    Vector<Index> blocks;
    for (const Arc arc : shortest_path)
        if (blocks.empty() || blocks.back() != edge_blocks_[arc / 2])
            blocks.push_back(edge_blocks_[arc / 2]);
    budget_.sort(blocks.begin(), blocks.end(), std::less{});
    open_blocks_ = std::move(blocks);
    return true;
}

bool DeadEnds::is_open(Vertex vertex) const {
    const std::span<const Link> links = graph_.links(forward, vertex);
    budget_.spend_time(links.size());
    return std::any_of(links.begin(), links.end(), [this](const Link &link) {
        return std::binary_search(open_blocks_.begin(), open_blocks_.end(),
                                  edge_blocks_[Graph::edge_of(link.label)]);
    });
}

} // namespace kdsp
