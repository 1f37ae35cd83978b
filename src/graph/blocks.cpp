#include "kdsp/graph/blocks.hpp"

namespace kdsp {
namespace {

struct Visit {
    Index next;   // the next slot of its neighbour list to follow, counting down
    Index first;  // of that list
    Index number; // in depth-first preorder, from 1
    Index low;    // the least number that its subtree has an edge to
    Vertex parent;
    Index block; // of the edge to its parent
};

} // namespace

// Hopcroft and Tarjan's depth-first search, without recursion.
Array<Index> find_blocks(std::size_t vertex_count, std::span<const Ends> edges, Budget &budget) {
    Array<Visit> visits(vertex_count);
    for (const Ends &ends : edges) {
        budget.spend();
        ++visits[ends[0]].next;
        ++visits[ends[1]].next;
    }
    Index sum = 0;
    for (Visit &visit : visits) {
        budget.spend();
        visit.first = visit.next = sum += visit.next;
    }
    Array<Vertex> neighbours(sum);
    for (const Ends &ends : edges) {
        budget.spend();
        neighbours[--visits[ends[0]].first] = ends[1];
        neighbours[--visits[ends[1]].first] = ends[0];
    }

    Array<Vertex> preorder;
    const auto enter = [&](Vertex vertex, Vertex parent) {
        preorder.push_back(vertex);
        visits[vertex].number = visits[vertex].low = Index(preorder.size());
        visits[vertex].parent = parent;
        return vertex;
    };
    for (Vertex root = 0; root < vertex_count; ++root) {
        budget.spend_time();
        for (Vertex at = visits[root].number == 0 ? enter(root, none) : none; at != none;) {
            budget.spend();
            Visit &visit = visits[at];
            if (visit.next == visit.first) {
                at = visit.parent;
                if (at != none)
                    visits[at].low = std::min(visits[at].low, visit.low);
            } else if (const Vertex next = neighbours[--visit.next]; visits[next].number == 0) {
                at = enter(next, at);
            } else {
                visit.low = std::min(visit.low, visits[next].number);
            }
        }
    }
    for (const Vertex vertex : preorder) {
        budget.spend();
        Visit &visit = visits[vertex];
        const bool opens_block = visit.parent == none || visit.low >= visits[visit.parent].number;
        visit.block = opens_block ? vertex : visits[visit.parent].block;
    }

    Array<Index> blocks(edges.size());
    for (std::size_t edge = 0; edge < edges.size(); ++edge) {
        budget.spend();
        const Visit &a = visits[edges[edge][0]];
        const Visit &b = visits[edges[edge][1]];
        blocks[edge] = a.number > b.number ? a.block : b.block;
    }
    return blocks;
}

Array<Index> find_blocks(const Roads &roads, Budget &budget) {
    Array<Ends> ends(roads.edges().size());
    for (std::size_t edge = 0; edge < ends.size(); ++edge) {
        budget.spend();
        ends[edge] = roads.edges()[edge].ends;
    }
    return find_blocks(roads.vertex_ids().size(), ends, budget);
}

} // namespace kdsp
