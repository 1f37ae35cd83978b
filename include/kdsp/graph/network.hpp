// The user's road network with all that is derived from it. It never changes once it is built:
// what one call adds or closes belongs to its trip.
#pragma once

#include "kdsp/graph/hierarchy.hpp"
#include "kdsp/graph/linking.hpp"
#include "kdsp/graph/turns.hpp"

#include <memory>
#include <optional>

namespace kdsp {

class LineIndex;
class Lines;

class Network {
public:
    // The ids must ascend; a vertex is a position among them.
    Network(Array<std::int64_t> vertex_ids, Array<Edge> edges, bool directed, Budget &budget,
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
    // Whether every route's cost is a whole number, summed without rounding.
    bool has_whole_costs() const {
        return turns ? turns->has_whole_costs() : linked_.has_whole_costs;
    }

    // Visits the open arcs that leave (forward) or enter (backward) a vertex: the loops by id,
    // then the others by neighbour and id.
    template <class Visit>
    void for_each_arc(Side side, Vertex vertex, Visit visit) const {
        if (!linked_.loops.empty())
            for (const Index loop : loops_at(vertex))
                for (const Arc arc : {2 * loop, 2 * loop + 1})
                    if (cost(arc) < infinity)
                        visit(arc);
        for (const Link &link : graph().links(side, vertex))
            if (link.cost < infinity)
                visit(Graph::underlying_arc(Graph::arc_of(side, link)));
    }
    // The open loops of a vertex, by id.
    std::span<const Index> loops_at(Vertex vertex) const;

    // What a network may carry besides. Each is set at most once, while it is built.
    std::shared_ptr<Lines> lines;
    std::shared_ptr<LineIndex> line_index; // if points are to snap to those

    Array<double> overlap_weights; // by arc, 0 where closed; empty if they equal the costs
    std::optional<Turns> turns;    // if there are restrictions that can be travelled
    Hierarchy hierarchy;           // empty unless it is prepared and contracts well
    bool is_prepared = false;      // whether it is stored in the current format or in format 1

private:
    Array<std::int64_t> vertex_ids_;
    Array<Edge> edges_;
    Linked linked_;
    bool directed_;
};

} // namespace kdsp
