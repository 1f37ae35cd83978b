// The legal route of the least price under some tolls, within max_stretch.
#pragma once

#include "kdsp/disjoint/hub_graph.hpp"
#include "kdsp/paths/route.hpp"

namespace kdsp {

struct Path {
    Path(const TripGraph &graph, Vector<Arc> arcs, Things &all, Budget &budget);

    Route route;            // its cost is infinite if it is not legal
    Vector<Thing> in_order; // as Things::along
    Vector<Thing> things;   // ascending
    std::int64_t paid = 0;  // in exposure, to the search that found it

    bool uses(Thing thing) const { return std::ranges::binary_search(things, thing); }
};

class RouteSearch {
public:
    RouteSearch(HubGraph &graph, Things &things, Budget &budget)
        : graph_(graph), things_(things), budget_(budget) {}

    void set_max_cost(double cost) { max_cost_ = cost; }
    // Nothing unless one is below the ceiling. A thing is paid for each time that it is met.
    std::optional<Path> find(const Tolls &tolls, Price ceiling = no_way);

private:
    struct Label {
        Price price;
        double cost; // without tolls
        Index parent;
        Vertex vertex; // `none` once the route has ended
        Arc arc;
    };
    struct Record {
        Index best = none;            // label
        double least_cost = infinity; // of those that are settled
    };

    void look_back(const Tolls &tolls, std::size_t effort);
    std::int64_t exposure_from(Vertex vertex) const {
        return std::min(exposures_[vertex], beyond_);
    }
    bool search(const Tolls &tolls, Price ceiling, std::size_t effort, std::optional<Path> &found);
    void expand(const Tolls &tolls, Price ceiling, Index number);
    bool is_useful(const Record &record, const Label &label) const;
    Vector<Arc> trace(Index number) const;

    HubGraph &graph_;
    Things &things_;
    Budget &budget_;
    double max_cost_ = infinity;
    SparseArray<std::int64_t, 16> exposures_; // on to the end, near that
    std::int64_t beyond_ = 0;                 // from all other vertices, at least
    Array<Label> labels_;
    SparseArray<Record, 16> records_;
    PriceQueue queue_;
};

} // namespace kdsp
