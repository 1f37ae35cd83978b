// The graph that one leg of a trip is searched in: the network's graph, or that of its turns, with
// the trip's differences laid over it. Searches see vertices, links, one start and one end, and
// need not know which it is.
#pragma once

#include "kdsp/trip/layout.hpp"

namespace kdsp {

class TripGraph {
public:
    TripGraph(const TripEdges &edges, const Leg &leg, Budget &budget)
        : edges_(edges), leg_(leg), overlay_(base_of(edges)),
          layout_(
              (has_states() ? lay_over_states : lay_over_vertices)(edges, leg, overlay_, budget)) {}
    TripGraph(const TripGraph &) = delete;
    TripGraph &operator=(const TripGraph &) = delete;

    const TripEdges &edges() const { return edges_; }
    const Network &network() const { return edges_.network(); }
    const Leg &leg() const { return leg_; }
    // Whether it is the network's graph as it stands, so that a search in it can be reused.
    bool is_unchanged() const { return overlay_.empty(); }

    std::size_t vertex_count() const { return overlay_.vertex_count(); }
    // Those that the trip adds are numbered from here.
    Vertex first_added() const { return Vertex(overlay_.base().vertex_count()); }
    Vertex start() const { return layout_->start; }
    Vertex end() const { return layout_->end; }
    std::span<const Link> links(Side side, Vertex vertex) const {
        return overlay_.links(side, vertex);
    }

    // The number by which a search is to break a tie between vertices.
    Vertex original(Vertex vertex) const {
        return vertex < layout_->originals.size() ? layout_->originals[vertex] : vertex;
    }
    // In the hierarchy, for the first so many vertices. It spares asking for their place.
    std::span<const Rank> ranks() const { return layout_->ranks; }

    // See Layout.
    Place place(Vertex vertex) const { return layout_->place(vertex); }
    Arrival arrival(Vertex vertex) const { return layout_->arrival(vertex); }
    StateRange alike(Vertex vertex) const { return layout_->alike(vertex); }
    // All that stand at a place.
    Vector<Vertex> vertices_at(Place at, Budget &budget) const {
        Vector<Vertex> vertices;
        if (!edges_.is_cut(at))
            for (auto [vertex, last] = layout_->network_vertices(at); vertex < last; ++vertex)
                vertices.push_back(vertex);
        for (Vertex vertex = first_added(); edges_.is_cut(at) && vertex < vertex_count(); ++vertex)
            if (place(vertex) == at)
                vertices.push_back(vertex);
        budget.spend(vertices.size() + vertex_count() - first_added());
        return vertices;
    }
    bool counts_once(Vertex head) const { return all_count_once() || layout_->counts_once(head); }
    bool all_count_once() const { return layout_->all_count_once; }

    // Whether vertices are states. Then all links into a vertex carry the same arc, and a simple
    // path may pass a place twice.
    bool has_states() const { return edges_.turns() != nullptr; }
    // Two routes are at the same vertex once they have travelled this many arcs together.
    Index memory() const { return layout_->memory; }
    // Whether every simple path's overlap weight is its cost.
    bool weight_is_cost() const { return edges_.overlap_is_cost() && all_count_once(); }

    // With penalties, summed in travel order.
    double cost_of(std::span<const Arc> arcs) const {
        Arrival at = leg_.before;
        return edges_.travel(at, arcs);
    }

private:
    static const Graph &base_of(const TripEdges &edges) {
        const Network &network = edges.network();
        return edges.turns() != nullptr            ? network.turns()->graph()
               : network.ranked_graph() != nullptr ? *network.ranked_graph()
                                                   : network.graph();
    }

    const TripEdges &edges_;
    Leg leg_;
    Overlay overlay_;
    std::shared_ptr<const Layout> layout_;
};

} // namespace kdsp
