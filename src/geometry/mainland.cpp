#include "kdsp/geometry/mainland.hpp"

#include "kdsp/graph/network_graph.hpp"

namespace kdsp {
namespace {

// A graph without the links of some edges.
class Connectivity {
public:
    Connectivity(const NetworkGraph &graph, const Array<bool> &is_avoided, Budget &budget)
        : graph_(graph), is_avoided_(is_avoided), budget_(budget) {}

    // Finds the strong component in which most vertices count, by Kosaraju's two passes. Returns
    // false if that is fewer than `least`.
    template <class Counts>
    bool find_largest(std::size_t least, Counts counts) {
        const Array<Vertex> order = finishing_order();
        Array<bool> is_placed(graph_.vertex_count());
        std::size_t best_size = 0;
        Vertex best = none;
        for (std::size_t at = order.size(); at-- > 0;) {
            std::size_t size = 0;
            Vertex lowest = none;
            flood(backward, order[at], is_placed, [&](Vertex vertex) {
                size += counts(vertex) ? 1 : 0;
                lowest = std::min(lowest, vertex);
            });
            if (size > best_size || (size == best_size && lowest < best)) {
                best_size = size;
                best = lowest;
            }
        }
        if (best_size < least)
            return false;
        for (const Side side : both_sides) {
            joins_[side] = Array<bool>(graph_.vertex_count());
            flood(opposite(side), best, joins_[side], [](Vertex /*vertex*/) {});
        }
        return true;
    }

    // Whether a vertex leads to that component (forward), or can be reached from it (backward).
    bool joins(Side side, Vertex vertex) const { return joins_[side][vertex]; }

private:
    bool is_open(const Link &link) const {
        return link.cost < infinity && !is_avoided_[Graph::edge_of(link.label)];
    }

    Array<Vertex> finishing_order() {
        struct DfsFrame {
            Vertex vertex;
            Index next_link;
        };
        Array<Vertex> order;
        Array<DfsFrame> stack;
        Array<bool> is_seen(graph_.vertex_count());
        const auto enter = [&](Vertex vertex) {
            budget_.spend();
            if (!std::exchange(is_seen[vertex], true))
                stack.push_back({vertex, 0});
        };
        for (Vertex root = 0; root < graph_.vertex_count(); ++root)
            for (enter(root); !stack.empty(); budget_.spend()) {
                const std::span<const Link> links = graph_.links(forward, stack.back().vertex);
                if (const Index at = stack.back().next_link++; at == links.size()) {
                    order.push_back(stack.back().vertex);
                    stack.pop_back();
                } else if (is_open(links[at])) {
                    enter(links[at].head);
                }
            }
        return order;
    }

    template <class Visit>
    void flood(Side side, Vertex root, Array<bool> &is_seen, Visit visit) {
        const auto enter = [&](Vertex vertex) {
            if (!std::exchange(is_seen[vertex], true))
                waiting_.push_back(vertex);
        };
        budget_.spend();
        for (enter(root); !waiting_.empty();) {
            const Vertex vertex = waiting_.back();
            waiting_.pop_back();
            visit(vertex);
            for (const Link &link : graph_.links(side, vertex)) {
                budget_.spend();
                if (is_open(link))
                    enter(link.head);
            }
        }
    }

    NetworkGraph graph_;
    const Array<bool> &is_avoided_;
    Budget &budget_;
    Array<Vertex> waiting_;
    std::array<Array<bool>, 2> joins_;
};

} // namespace

Mainland::Mainland(const Network &network, std::span<const Index> avoided, Budget &budget)
    : flags_(network.edges().size()) {
    Array<bool> is_avoided(flags_.size());
    for (const Index edge : avoided) {
        budget.spend();
        is_avoided[edge] = true;
    }
    const auto mark = [&](Rule rule, auto arc_joins) {
        for (Arc arc = 0; arc < 2 * flags_.size(); ++arc) {
            budget.spend();
            if (network.cost(arc) == infinity || is_avoided[arc / 2])
                continue;
            for (const Side side : both_sides)
                flags_[arc / 2] |= arc_joins(side, arc) ? flag(rule, side, arc) : 0;
            if (joins(by_any_route, forward, arc) && joins(by_any_route, backward, arc))
                flags_[arc / 2] |= inside;
        }
    };

    Connectivity roads({network, nullptr}, is_avoided, budget);
    if (!roads.find_largest(1, [&](Vertex vertex) { return vertex < network.vertex_ids().size(); }))
        return;
    const auto by_road = [&](Side side, Arc arc) {
        return roads.joins(side, side == forward ? network.head(arc) : network.tail(arc));
    };
    mark(by_any_route, by_road);

    if (network.turns) {
        const Turns &turns = *network.turns;
        Connectivity states({network, &turns}, is_avoided, budget);
        // Where no legal route goes round, no place is better than another.
        if (states.find_largest(2, [&](State state) { return contains(turns.arc(state)); })) {
            mark(by_legal_route, [&](Side side, Arc arc) {
                const auto [first, last] = turns.states_of(arc);
                for (State state = first; state < (side == forward ? first + 1 : last); ++state)
                    if (states.joins(side, state))
                        return true;
                return false;
            });
            return;
        }
    }
    mark(by_legal_route, by_road);
}

bool Mainland::joins(Rule rule, Side side, const Network &network, const Waypoint &waypoint,
                     Budget &budget) const {
    bool found = false;
    const auto consider = [&](Arc arc) {
        budget.spend();
        found |= joins(rule, side, arc);
    };
    if (waypoint.vertex != none)
        network.for_each_arc(side, waypoint.vertex, consider);
    for (const Cut &cut : waypoint.cuts) {
        consider(cut.arc);
        if (!network.directed())
            consider(cut.arc ^ 1);
    }
    return found;
}

} // namespace kdsp
