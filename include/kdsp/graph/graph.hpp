// The read-only road network, in flat arrays.
//
// Vertices are numbered in the order of their ids, and each one's links are sorted by neighbour
// and edge id. Searches break ties by those two orders and never by edge or arc numbers, which
// follow the input. That is why row order changes no answer.
#pragma once

#include "kdsp/runtime/budget.hpp"
#include "kdsp/runtime/memory.hpp"

#include <array>
#include <cstdint>
#include <limits>
#include <span>

namespace kdsp {

using Index = std::uint32_t;
using Vertex = Index;
// An edge in one direction: twice the edge's number, plus one if it leaves ends[1].
using Arc = Index;
using Ends = std::array<Vertex, 2>;

inline constexpr Index none = std::numeric_limits<Index>::max();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

// Along the arcs, from the start; or against them, from the end.
enum Side : std::uint8_t { forward, backward };
inline constexpr std::array<Side, 2> both_sides{forward, backward};
constexpr Side opposite(Side side) {
    return side == forward ? backward : forward;
}

struct Edge {
    std::int64_t id;
    Ends ends;                  // ends[0] < ends[1]
    std::array<double, 2> cost; // of leaving each end; infinite where closed

    bool is_open() const { return cost[0] < infinity || cost[1] < infinity; }
};

// One entry of an adjacency list. Closed directions are listed too, at infinite cost.
struct Link {
    double cost;
    Vertex head;
    Index label; // the arc from this vertex to `head`; see Graph::arc_of
};

// Where edges run in parallel, all but the cheapest pass through a *midpoint*: an extra vertex,
// numbered after the real ones. So no two open arcs join the same two vertices, and each parallel
// road is a via of its own. One half of such an edge carries its arc, the other a *filler*.
class Graph {
public:
    static constexpr std::size_t max_edges = (std::size_t{1} << 29) - 1;

    // The ids must ascend. Edges that repeat an id and both ends are merged.
    Graph(Array<std::int64_t> vertex_ids, Array<Edge> edges, bool directed, Budget &budget);

    bool directed() const { return directed_; }
    // With midpoints.
    std::size_t vertex_count() const { return first_out_.size() - 1; }
    std::span<const std::int64_t> vertex_ids() const { return vertex_ids_; }
    // `none` if there is no such vertex.
    Vertex find_vertex(std::int64_t id) const;

    // Those merged into another stay here, closed.
    std::span<const Edge> edges() const { return edges_; }
    std::size_t open_edge_count() const { return open_edge_count_; }

    // The arcs that leave (forward) or enter (backward) a vertex.
    std::span<const Link> links(Side side, Vertex vertex) const {
        const Link *all = side == backward && !in_.empty() ? in_.data() : out_.data();
        return {all + first_out_[vertex], all + first_out_[vertex + 1]};
    }
    // The arc, or filler, that a route travels when it uses this link.
    static Arc arc_of(Side side, const Link &link) { return link.label ^ side; }
    static bool is_filler(Arc arc) { return (arc & filler_bit) != 0; }
    static Index edge_of(Arc arc) { return (arc & ~filler_bit) / 2; }

    double cost(Arc arc) const { return edges_[arc / 2].cost[arc % 2]; }
    Vertex tail(Arc arc) const { return edges_[arc / 2].ends[arc % 2]; }
    Vertex head(Arc arc) const { return tail(arc ^ 1); }
    // Two routes share cost where their arcs have the same key. Keys are below 2 * edges().size().
    Index overlap_key(Arc arc) const { return directed_ ? arc : arc & ~Index{1}; }
    // Whether every route's cost is a whole number, summed without rounding.
    bool has_whole_costs() const { return whole_costs_; }

private:
    static constexpr Index filler_bit = Index{1} << 31;

    bool survey_edges(Budget &budget);
    void place_links(Budget &budget);
    Array<Index> sort_links(Budget &budget);
    bool are_opposite(const Link &a, const Link &b) const;
    void mirror_links(Budget &budget);
    void separate_parallels(Index first_slot, Budget &budget);
    void add_midpoint(const std::array<Index, 2> &slots, std::array<bool, 2> directions);

    Array<std::int64_t> vertex_ids_;
    Array<Edge> edges_;
    Array<Index> first_out_;
    Array<Link> out_;
    Array<Link> in_; // empty while it would equal out_
    std::size_t open_edge_count_;
    bool directed_;
    bool whole_costs_ = true;
};

} // namespace kdsp
