// Read-only adjacency lists in flat arrays, and the words that all searches share.
//
// Vertices are numbered, and each one's links sorted, in an order that follows from the user's ids.
// Searches break ties by those two orders and never by edge or arc numbers, which follow the
// input. That is why row order changes no answer. See also Renumbering.
#pragma once

#include "kdsp/runtime/budget.hpp"
#include "kdsp/runtime/const_array.hpp"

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
    // By side. `first` is by vertex, with one more to end the last list. Either array of the
    // backward side may be left empty if it would equal that of the forward side.
    Graph(std::array<ConstArray<Index>, 2> first, std::array<ConstArray<Link>, 2> links)
        : first_(std::move(first)), links_(std::move(links)),
          last_of_first_(first_[backward].empty() ? forward : backward),
          last_of_links_(links_[backward].empty() ? forward : backward) {}

    std::size_t vertex_count() const { return first_[forward].size() - 1; }

    // Whether the links that enter each vertex are those that leave it.
    bool is_symmetric() const { return last_of_links_ == forward; }

    // The links that leave (forward) or enter (backward) a vertex.
    std::span<const Link> links(Side side, Vertex vertex) const {
        const ConstArray<Index> &first = first_[side & last_of_first_];
        const Link *const links = links_[side & last_of_links_].data();
        return {links + first[vertex], links + first[vertex + 1]};
    }
    // The arc, or filler, that a route travels when it uses this link.
    static Arc arc_of(Side side, const Link &link) { return link.label ^ side; }
    static bool is_filler(Arc arc) { return (arc & filler_bit) != 0; }
    // For a filler, the arc that it is half of.
    static Arc underlying_arc(Arc arc) { return arc & ~filler_bit; }
    static Index edge_of(Arc arc) { return underlying_arc(arc) / 2; }

    auto fields() { return std::tie(first_, links_, last_of_first_, last_of_links_); }

private:
    std::array<ConstArray<Index>, 2> first_;
    std::array<ConstArray<Link>, 2> links_;
    Side last_of_first_ = forward; // the last side that has an array of its own
    Side last_of_links_ = forward;
};

} // namespace kdsp
