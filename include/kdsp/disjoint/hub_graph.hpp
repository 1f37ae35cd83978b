// A trip's graph from one start to any of several ends, with the things on its links and vertices.
#pragma once

#include "kdsp/disjoint/price.hpp"
#include "kdsp/search/end_bounds.hpp"

namespace kdsp {

class HubGraph {
public:
    struct Site {
        double to_end; // a lower bound
        Place place;
        Thing thing;
        std::uint32_t tie; // see Price
        bool is_end;
    };

    HubGraph(const TripEdges &edges, const Things &things, Workspace &workspace, Budget &budget);

    const TripGraph &graph() const { return graph_; }
    std::size_t vertex_count() const { return graph_.vertex_count(); }
    Vertex start() const { return graph_.start(); }
    std::span<const Vertex> ends() const { return ends_; }
    std::span<const Link> links(Side side, Vertex vertex) const {
        return graph_.links(side, vertex);
    }
    Site site(Vertex vertex) { return sites_[vertex].tie != 0 ? sites_[vertex] : describe(vertex); }
    // Whether a route that comes there is at its end.
    bool stops(const Site &at) const { return at.is_end && !things_.has_hubs(); }

    // `none` for a filler.
    Thing thing_of(Side side, const Link &link) const {
        const Arc arc = Graph::arc_of(side, link);
        return Graph::is_filler(arc) ? none : things_.of_edge(arc);
    }
    // Of taking a link, and of coming to where it leads in travel.
    Price price(const Tolls &tolls, Side side, const Link &link, const Site &head) const {
        return tolls[thing_of(side, link)] + tolls[head.thing] +
               Price{link.cost < infinity ? 0 : barred, link.cost, head.tie};
    }

private:
    Site describe(Vertex vertex);

    const Things &things_;
    TripGraph graph_;
    EndBounds bounds_;
    Vector<Vertex> ends_;
    SparseArray<Site, 16> sites_;
};

} // namespace kdsp
