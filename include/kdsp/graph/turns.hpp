// Turn restrictions as a graph, on which the searches run as on any other.
//
// Its vertices are the states. Its links are the turns that are allowed, at the next arc's cost
// plus any penalty, and they carry the network's own arcs. So a route through it is a list of the
// user's edges, with no ban and no turning back.
#pragma once

#include "kdsp/graph/states.hpp"

namespace kdsp {

// Either way round, a loop is the same to a route. It takes the cheaper, and this is the other.
bool is_spare_loop(const Roads &roads, Arc arc);

class Turns : public States {
public:
    Turns() = default;
    // Too many turns, or too costly ones, are refused here and not in some later search.
    Turns(const Roads &roads, States states, Budget &budget);

    const Graph &graph() const { return graph_; }
    // As for Roads, with the penalties.
    bool has_whole_costs() const { return has_whole_costs_; }

    auto fields() { return std::tuple_cat(States::fields(), std::tie(graph_, has_whole_costs_)); }

private:
    Graph graph_;
    bool has_whole_costs_ = true;
};

} // namespace kdsp
