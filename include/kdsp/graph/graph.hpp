// Read-only adjacency lists in flat arrays, and the words that all searches share.
//
// Vertices are numbered, and each one's links sorted, in an order that follows from the user's ids.
// Searches break ties by those two orders and never by edge or arc numbers, which follow the
// input. That is why row order changes no answer.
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

// One entry of an adjacency list. A closed direction may be listed too, at infinite cost.
struct Link {
    double cost;
    Vertex head;
    Index label; // see Graph::arc_of
};

// No two open links join the same two vertices in the same direction.
class Graph {
public:
    // A link that stands for no arc of a route is a *filler*. So is `none`.
    static constexpr Index filler_bit = Index{1} << 31;

    Graph() = default;
    // `first` is by vertex, with one more to end the last list, and serves both sides. `entering`
    // may be left empty if it would equal `leaving`.
    Graph(Array<Index> first, Array<Link> leaving, Array<Link> entering)
        : first_(std::move(first)), lists_{std::move(leaving), std::move(entering)},
          links_{lists_[0].data(), lists_[lists_[1].empty() ? 0 : 1].data()} {}

    std::size_t vertex_count() const { return first_.size() - 1; }

    // The links that leave (forward) or enter (backward) a vertex.
    std::span<const Link> links(Side side, Vertex vertex) const {
        return {links_[side] + first_[vertex], links_[side] + first_[vertex + 1]};
    }
    // The arc, or filler, that a route travels when it uses this link.
    static Arc arc_of(Side side, const Link &link) { return link.label ^ side; }
    static bool is_filler(Arc arc) { return (arc & filler_bit) != 0; }
    // For a filler, the arc that it is half of.
    static Arc underlying_arc(Arc arc) { return arc & ~filler_bit; }
    static Index edge_of(Arc arc) { return underlying_arc(arc) / 2; }

private:
    Array<Index> first_;
    std::array<Array<Link>, 2> lists_;
    std::array<const Link *, 2> links_{};
};

} // namespace kdsp
