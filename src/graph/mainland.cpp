#include "kdsp/graph/mainland.hpp"

namespace kdsp {
namespace {

// A graph without the links of some edges.
class Connectivity {
public:
    Connectivity(const Graph &graph, const Array<bool> &is_avoided, Budget &budget)
        : graph_(graph), is_avoided_(is_avoided), budget_(budget) {}

    // Finds the strong component in which most vertices count, by Kosaraju's two passes. Returns
    // false if that is fewer than `least`. Of equal ones it takes that with the lowest
    // place_of(vertex).
    template <class Counts, class PlaceOf>
    bool find_largest(std::size_t least, Counts counts, PlaceOf place_of) {
        using Key = std::pair<Vertex, Vertex>;
        const Array<Vertex> order = finishing_order();
        Array<bool> is_placed(graph_.vertex_count());
        std::size_t best_size = 0;
        Key best{none, none};
        for (std::size_t at = order.size(); at-- > 0;) {
            std::size_t size = 0;
            Key lowest{none, none};
            flood(backward, order[at], is_placed, [&](Vertex vertex) {
                size += counts(vertex) ? 1 : 0;
                lowest = std::min(lowest, Key{place_of(vertex), vertex});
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
            flood(opposite(side), best.second, joins_[side], [](Vertex /*vertex*/) {});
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

    const Graph &graph_;
    const Array<bool> &is_avoided_;
    Budget &budget_;
    Array<Vertex> waiting_;
    std::array<Array<bool>, 2> joins_;
};

} // namespace

Mainland::Mainland(const Roads &roads, const Turns *turns, std::span<const Index> avoided,
                   Budget &budget) {
    Array<std::uint16_t> flags(roads.edges().size());
    Array<bool> is_avoided(flags.size());
    for (const Index edge : avoided) {
        budget.spend();
        is_avoided[edge] = true;
    }
    const auto mark = [&](Rule rule, auto arc_joins) {
        for (Arc arc = 0; arc < 2 * flags.size(); ++arc) {
            budget.spend();
            if (roads.cost(arc) == infinity || is_avoided[arc / 2])
                continue;
            std::uint16_t &own = flags[arc / 2];
            for (const Side side : both_sides)
                own |= arc_joins(side, arc) ? flag(rule, side, arc) : 0;
            const int both = flag(by_any_route, forward, arc) | flag(by_any_route, backward, arc);
            own |= (own & both) == both ? inside : 0;
        }
    };
    // Returns false where no legal route goes round. Then no place is better than another.
    const auto mark_by_turns = [&] {
        Connectivity by_turns(turns->graph(), is_avoided, budget);
        if (!by_turns.find_largest(
                2, [&](State state) { return (flags[turns->arc(state) / 2] & inside) != 0; },
                [&](State state) { return turns->vertex(state); }))
            return false;
        mark(by_legal_route, [&](Side side, Arc arc) {
            const auto [first, last] = turns->states_of(arc);
            for (State state = first; state < (side == forward ? first + 1 : last); ++state)
                if (by_turns.joins(side, state))
                    return true;
            return false;
        });
        return true;
    };

    Connectivity by_roads(roads.graph(), is_avoided, budget);
    const auto by_road = [&](Side side, Arc arc) {
        return by_roads.joins(side, side == forward ? roads.head(arc) : roads.tail(arc));
    };
    if (by_roads.find_largest(
            1, [&](Vertex vertex) { return vertex < roads.vertex_ids().size(); },
            std::identity{})) {
        mark(by_any_route, by_road);
        if (turns == nullptr || !mark_by_turns())
            mark(by_legal_route, by_road);
    }
    flags_ = std::move(flags);
}

} // namespace kdsp
