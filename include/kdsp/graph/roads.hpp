// The user's vertices and edges, and the graph that they make. The rest of a network is built on
// it.
#pragma once

#include "kdsp/graph/linking.hpp"

namespace kdsp {

class Roads {
public:
    Roads() = default;
    // The ids must ascend; a vertex is a position among them.
    Roads(Array<std::int64_t> vertex_ids, Array<Edge> edges, bool directed, Budget &budget,
          const MergeListener &on_merge = {});

    bool directed() const { return directed_; }
    std::span<const std::int64_t> vertex_ids() const { return vertex_ids_; }
    // `none` if there is no such vertex.
    Vertex find_vertex(std::int64_t id) const;

    // One for each input row. Those merged into another are closed.
    std::span<const Edge> edges() const { return edges_; }
    // Loops aside.
    std::size_t open_edge_count() const { return linked_.open_edges; }
    double cost(Arc arc) const { return edges_[arc / 2].cost[arc % 2]; }
    Vertex tail(Arc arc) const { return edges_[arc / 2].ends[arc % 2]; }
    Vertex head(Arc arc) const { return tail(arc ^ 1); }

    // The vertices and midpoints with their links, whatever the restrictions.
    const Graph &graph() const { return linked_.graph; }
    // Whether every sum of these costs is a whole number, made without rounding.
    bool has_whole_costs() const { return linked_.has_whole_costs; }

    // Visits the open arcs that leave (forward) or enter (backward) a vertex: the loops by id,
    // then the others by neighbour and id.
    template <class Visit>
    void for_each_arc(Side side, Vertex vertex, Visit visit) const {
        if (!loops().empty())
            for (const Index loop : loops_at(vertex))
                for (const Arc arc : {2 * loop, 2 * loop + 1})
                    if (cost(arc) < infinity)
                        visit(arc);
        for (const Link &link : graph().links(side, vertex))
            if (link.cost < infinity)
                visit(Graph::underlying_arc(Graph::arc_of(side, link)));
    }
    // The open ones, by vertex and id.
    std::span<const Index> loops() const { return linked_.loops; }
    std::span<const Index> loops_at(Vertex vertex) const;

    auto fields() { return std::tie(vertex_ids_, linked_, edges_, directed_); }

private:
    ConstArray<std::int64_t> vertex_ids_;
    Linked linked_;
    ConstArray<Edge> edges_;
    bool directed_ = false;
};

} // namespace kdsp
