// What the vertices of a leg's graph stand for: the network's vertices, or else its states. Making
// a layout also lays the trip's differences over that graph.
#pragma once

#include "kdsp/trip/edges.hpp"
#include "kdsp/trip/overlay.hpp"

#include <memory>

namespace kdsp {

// From one waypoint to the next, at another place.
struct Leg {
    Place from;
    Place to;
    Arrival before{};                   // how the route came to `from`, if that matters
    std::span<const Arrival> refused{}; // ways of coming to `to` that do not end the leg
};

class Layout {
public:
    virtual ~Layout() = default;

    // Where a vertex stands; `none` for a midpoint.
    virtual Place place(Vertex vertex) const = 0;
    // Those that stand at a vertex of the network.
    virtual StateRange network_vertices(Vertex place) const = 0;
    // What a route has behind it at a vertex.
    virtual Arrival arrival(Vertex vertex) const = 0;
    // The vertices at which a route can stand where it would at this one, by whatever way it came.
    virtual StateRange alike(Vertex vertex) const = 0;
    // Links into a vertex for which this holds carry an overlap key that no simple path has on
    // another such link.
    virtual bool counts_once(Vertex head) const = 0;

    // Of the graph that it lies over. See Renumbering.
    std::span<const Vertex> originals;
    std::span<const Rank> ranks;

    Vertex start = none;
    Vertex end = none;
    Index memory = 0; // see States::memory; 0 if the vertices are no states
    bool all_count_once = true;
};

// Over the roads' graph, or the network's ranked graph if it has one.
std::shared_ptr<const Layout> lay_over_vertices(const TripEdges &edges, const Leg &leg,
                                                Overlay &overlay, Budget &budget);
// Over the graph of the network's turns.
std::shared_ptr<const Layout> lay_over_states(const TripEdges &edges, const Leg &leg,
                                              Overlay &overlay, Budget &budget);

// For Overlay::seal. It sorts each list as the network's are: by neighbour and edge id.
inline auto link_order(const TripArcs &arcs) {
    return [&arcs](Side side, const Link &link) {
        const Arc arc = Graph::underlying_arc(Graph::arc_of(side, link));
        if (arc >= arcs.arc_limit())
            return std::tuple(none, std::int64_t{0}, link.head);
        const Place neighbour = side == forward ? arcs.head(arc) : arcs.tail(arc);
        return std::tuple(neighbour, arcs.id(arc), link.head);
    };
}

} // namespace kdsp
