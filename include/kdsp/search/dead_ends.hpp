// What no route of a trip can pass. A trip with few routes would otherwise flood the map to learn
// that it has no more. Two things show it: the network's blocks, and a pocket round the trip.
#pragma once

#include "kdsp/search/pocket.hpp"
#include "kdsp/search/workspace.hpp"

namespace kdsp {

class DeadEnds {
public:
    DeadEnds(const TripGraph &graph, Workspace &workspace, Budget &budget)
        : graph_(graph), surveyor_(workspace.surveyor), budget_(budget) {}

    // Looks for them if that pays, for an ellipse of so many nodes that is to grow to this stretch.
    // Returns whether contains() may have changed. After OutOfTime it can be called again.
    bool look(std::size_t nodes, double stretch, std::span<const Arc> shortest_path);

    // Whether the trees can do without a vertex: no route passes it, nor does the shortest path to
    // or from a vertex of any route.
    bool contains(Vertex vertex) const { return shuts_blocks() && !is_in_open_block(vertex); }
    // Whether a vertex is known to be on no route. The trees may still need it.
    bool is_off_routes(Vertex vertex) const { return pocket_ && !pocket_->contains(vertex); }
    // No route costs more.
    double cost_bound() const { return pocket_ ? pocket_->cost_bound() : infinity; }

private:
    // Under restrictions a route may enter another block to turn round.
    bool shuts_blocks() const {
        return looked_at_ > 0 && !open_blocks_.empty() && !graph_.has_states();
    }
    void find_open_blocks(std::span<const Arc> shortest_path);
    Index block_of(Arc arc) const;
    bool is_open(Arc arc) const;
    bool is_in_open_block(Vertex vertex) const;

    const TripGraph &graph_;
    Surveyor &surveyor_;
    Budget &budget_;
    std::span<const Index> edge_blocks_;
    Vector<Index> open_blocks_; // sorted; empty until they are found
    std::optional<Pocket> pocket_;
    std::size_t looked_at_ = 0; // the ellipse's size at the last look
};

} // namespace kdsp
