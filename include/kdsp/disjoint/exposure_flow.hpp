// A minimum-cost flow of k units, in which the n-th unit on a thing pays n - 1 times its weight in
// exposure. It knows no turns, no limit on cost and no risk of several edges. So its price bounds
// that of any k routes, and without those it is the answer.
#pragma once

#include "kdsp/disjoint/hub_graph.hpp"

namespace kdsp {

// What the flow would gain if a thing could take one more route for nothing.
struct Dual {
    Thing thing;
    std::int64_t exposure;
    double cost;
};

struct ExposureFlow {
    Price price;
    Vector<Vector<Arc>> paths;
    Vector<Dual> duals; // those above 0, by thing
};

// The graph has no states, and a way to an end. The tolls are those for the existing route.
ExposureFlow find_flow(HubGraph &graph, Things &things, const Tolls &tolls, Index units,
                       Budget &budget);

} // namespace kdsp
