// A small graph that holds every simple route up to some cost: the ellipse without its dead ends,
// and with each series of degree-two vertices contracted into one chain. It needs
// TripEdges::overlap_is_cost.
#pragma once

#include "kdsp/search/ellipse.hpp"

namespace kdsp {

// For a loop over consecutive numbers. Clang 14 cannot compile libstdc++'s std::views::iota.
struct NumberRange {
    struct Iterator {
        Index number;

        Index operator*() const { return number; }
        void operator++() { ++number; }
        bool operator==(const Iterator &) const = default;
    };

    Iterator begin() const { return {first}; }
    Iterator end() const { return {last}; }

    Index first;
    Index last; // exclusive
};

class Corridor {
public:
    // One direction of the way between two neighbouring junctions.
    struct Chain {
        double cost;
        Index tail;
        Index head;
        // The next in a ring of chains with the same overlap keys, of which a simple path takes one
        // at most: the other direction, or the same arc from another state. Else `none`.
        Index twin;
        Index first_arc;
        Index last_arc; // exclusive
    };
    struct Junction {
        double from_start;
        double to_end;
        Index first_leaving;
        Index first_entering;
    };

    // Grows the ellipse as needed.
    Corridor(Ellipse &ellipse, double radius, Budget &budget);

    double radius() const { return radius_; }
    // The least radius at which it would be larger; infinite if it holds every simple route.
    double next_radius() const { return next_radius_; }
    // No route in it costs more.
    double total_cost() const { return total_cost_; }

    Index size() const { return Index(junctions_.size() - 1); }
    Index start() const { return start_; }
    static constexpr Index end = 0;
    const Junction &junction(Index number) const { return junctions_[number]; }

    Index chain_count() const { return Index(chains_.size()); }
    const Chain &chain(Index number) const { return chains_[number]; }
    // The numbers of a junction's chains.
    NumberRange leaving(Index junction) const {
        return {junctions_[junction].first_leaving, junctions_[junction + 1].first_leaving};
    }
    std::span<const Index> entering(Index junction) const {
        return {entering_.data() + junctions_[junction].first_entering,
                entering_.data() + junctions_[junction + 1].first_entering};
    }

    // Then each chain out of a junction is a free turn: see bars_other_ways.
    bool has_states() const { return has_states_; }

    // Dijkstra's search from a junction (forward) or to it, which is at this distance already. It
    // takes a chain if `admits(chain, the distance after it)`.
    template <class Admits>
    Vector<double> distances(Side side, Index root, double distance, Admits admits) const {
        Vector<double> found(size(), infinity);
        Heap queue;
        const auto take = [&](Index number, Index next, double before) {
            budget_.spend();
            if (const double after = before + chains_[number].cost;
                after < found[next] && admits(number, after))
                queue.push(found[next] = after, next);
        };
        for (queue.push(found[root] = distance, root); !queue.empty();) {
            const Heap::Entry at = queue.pop();
            if (at.key > found[at.item])
                continue;
            if (side == forward)
                for (const Index number : leaving(at.item))
                    take(number, chains_[number].head, at.key);
            else
                for (const Index number : entering(at.item))
                    take(number, chains_[number].tail, at.key);
        }
        return found;
    }

    Vector<Arc> arcs_along(std::span<const Index> chains) const;
    // The route must be within the radius.
    Vector<Index> chains_along(std::span<const Arc> arcs) const;

private:
    struct NodeArc;

    Array<NodeArc> collect_node_arcs(const Ellipse &ellipse);
    void join_chains(const Ellipse &ellipse, const Array<NodeArc> &node_arcs);
    void index_entering();
    void pair_directions(const TripEdges &edges);
    void ring_entering();

    Budget &budget_;
    double radius_;
    bool has_states_;
    double next_radius_ = infinity;
    double total_cost_ = 0;
    Index start_ = none;
    Array<Junction> junctions_; // and one more, to end the ranges
    Array<Chain> chains_;
    Array<Index> entering_;
    Array<Arc> arcs_;
};

} // namespace kdsp
