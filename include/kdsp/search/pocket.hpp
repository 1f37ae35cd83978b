// A small part of the graph that holds all routes of a trip, because every way out of it from the
// start and every way back in to the end pass one vertex, its gate.
//
//     map --> start --> a -------> b --> end --> map
//                       |          ^
//                       +-> gate --+
//                            ^ |
//                            | v
//                            map
//
// A route that reached the map would pass the gate twice. So these five vertices hold both routes,
// and none costs more than the dearest link out of each, added up. Blocks do not show this: the
// one-way streets at the start and the end make one block of it all.
#pragma once

#include "kdsp/trip/graph.hpp"

#include <functional>

namespace kdsp {

class Pocket {
public:
    // Whether a route may use this arc, or filler. An empty one allows all. What it excludes
    // must be joined to the rest at single vertices, as a block is.
    using ArcFilter = std::function<bool(Arc)>;

    // Looks at about `effort` places round each end of a trip that has a route.
    static std::optional<Pocket> find(const TripGraph &graph, std::size_t effort,
                                      const ArcFilter &may_use, Budget &budget);
    // The same by enclose_by_walls, which needs no gate but tries routes one by one.
    static std::optional<Pocket> find_by_walls(const TripGraph &graph, std::size_t effort,
                                               Budget &budget);

    bool contains(Vertex vertex) const {
        return std::binary_search(sites_.begin(), sites_.end(), graph_->alike(vertex).first);
    }
    // No route costs more.
    double cost_bound() const { return cost_bound_; }

private:
    Pocket(const TripGraph &graph, Vector<Vertex> sites, Budget &budget);

    bool has_no_use_for_loops(Vertex gate, const ArcFilter &may_use, Budget &budget) const;
    bool turns_freely(Vertex site, Vector<Vertex> &retraced, Budget &budget) const;

    const TripGraph *graph_;
    Vector<Vertex> sites_; // sorted; the first of each set of vertices that are alike
    double cost_bound_ = 0;
};

} // namespace kdsp
