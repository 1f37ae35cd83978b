// The graph that one leg of a trip is searched in: the network's graph, or that of its turns, with
// the trip's differences laid over it. Searches see vertices, links, one start and one end, and
// need not know which it is.
#pragma once

#include "kdsp/trip/edges.hpp"
#include "kdsp/trip/overlay.hpp"

#include <tuple>

namespace kdsp {

// From one waypoint to the next, at another place.
struct Leg {
    Place from;
    Place to;
    Arrival before{};                   // how the route came to `from`, if that matters
    std::span<const Arrival> refused{}; // ways of coming to `to` that do not end the leg
};

class TripGraph {
public:
    TripGraph(const TripEdges &edges, const Leg &leg, Budget &budget);

    const TripEdges &edges() const { return edges_; }
    const Network &network() const { return edges_.network(); }
    const Leg &leg() const { return leg_; }
    // Whether it is the network's graph as it stands, so that a search in it can be reused.
    bool is_unchanged() const { return overlay_.empty(); }

    std::size_t vertex_count() const { return overlay_.vertex_count(); }
    // Those that the trip adds are numbered from here.
    Vertex first_added() const { return Vertex(overlay_.base().vertex_count()); }
    Vertex start() const { return start_; }
    Vertex end() const { return end_; }
    std::span<const Link> links(Side side, Vertex vertex) const {
        return overlay_.links(side, vertex);
    }

    // Where a vertex stands; `none` for a midpoint.
    Place place(Vertex vertex) const {
        if (vertex >= overlay_.base().vertex_count())
            return added_[vertex - overlay_.base().vertex_count()].place;
        if (turns_ != nullptr)
            return turns_->vertex(vertex);
        return edges_.is_cut(vertex) ? none : vertex;
    }
    // What a route has behind it at a vertex.
    Arrival arrival(Vertex vertex) const;
    // The vertices at which a route can stand where it would at this one, by whatever way it came.
    StateRange alike(Vertex vertex) const;

    // Whether vertices are states. Then all links into a vertex carry the same arc, and a simple
    // path may pass a place twice.
    bool has_states() const { return turns_ != nullptr; }
    // Two routes are at the same vertex once they have travelled this many arcs together.
    Index memory() const { return turns_ != nullptr ? turns_->memory() : 0; }
    // Links into a vertex for which this holds carry an overlap key that no simple path has on
    // another such link.
    bool counts_once(Vertex head) const;
    bool all_count_once() const {
        return turns_ == nullptr || (network().directed() && turns_->memory() == 1);
    }
    // Whether every simple path's overlap weight is its cost.
    bool weight_is_cost() const { return edges_.overlap_is_cost() && all_count_once(); }

    // With penalties, summed in travel order.
    double cost_of(std::span<const Arc> arcs) const {
        Arrival at = leg_.before;
        return edges_.travel(at, arcs);
    }

private:
    struct AddedVertex {
        Place place;
        Arrival arrival;
    };

    Vertex add_vertex(Place place, Arrival arrival = {});
    template <class Keeps>
    void seal(Keeps keeps, Budget &budget);

    void lay_over_vertices(Budget &budget);
    Vector<Arc> promote_parallels(Budget &budget);
    void link_pieces(Budget &budget);

    void lay_over_states(Budget &budget);
    Vertex vertex_of(Arrival arrival) const;
    Vector<Vertex> states_at(Place place) const;
    void add_turn(Vertex tail, Arc arc);

    const TripEdges &edges_;
    const Turns *turns_; // null without restrictions
    Leg leg_;
    Overlay overlay_;
    Vector<AddedVertex> added_;
    Vector<Vertex> first_copy_; // by piece that ends at a cut: that of its whole arc's first state
    Vertex start_ = none;
    Vertex end_ = none;
};

// Sorts each list as the network's are: by neighbour and edge id.
template <class Keeps>
void TripGraph::seal(Keeps keeps, Budget &budget) {
    const auto order = [this](Side side, const Link &link) {
        const Arc arc = Graph::underlying_arc(Graph::arc_of(side, link));
        if (arc >= edges_.key_limit())
            return std::tuple(none, std::int64_t{0}, link.head);
        const Place neighbour = side == forward ? edges_.head(arc) : edges_.tail(arc);
        return std::tuple(neighbour, edges_.id(arc), link.head);
    };
    overlay_.seal(keeps, order, budget);
}

} // namespace kdsp
