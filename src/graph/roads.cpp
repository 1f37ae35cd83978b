#include "kdsp/graph/roads.hpp"

namespace kdsp {

Roads::Roads(Array<std::int64_t> vertex_ids, Array<Edge> edges, bool directed, Budget &budget,
             const MergeListener &on_merge)
    : vertex_ids_(std::move(vertex_ids)),
      linked_(link_edges(edges, vertex_ids_.size(), on_merge, budget)), edges_(std::move(edges)),
      directed_(directed) {}

Vertex Roads::find_vertex(std::int64_t id) const {
    const std::int64_t *found = std::lower_bound(vertex_ids_.begin(), vertex_ids_.end(), id);
    return found != vertex_ids_.end() && *found == id ? Vertex(found - vertex_ids_.begin()) : none;
}

std::span<const Index> Roads::loops_at(Vertex vertex) const {
    const ConstArray<Index> &loops = linked_.loops;
    const Index *first = std::partition_point(
        loops.begin(), loops.end(), [&](Index loop) { return edges_[loop].ends[0] < vertex; });
    return {first, std::find_if(first, loops.end(),
                                [&](Index loop) { return edges_[loop].ends[0] != vertex; })};
}

} // namespace kdsp
