// All simple paths, by rising cost: Yen's algorithm with Lawler's partition. It is
// NextShortestPath in the paper's Algorithm 1 (Section 4.2).
#pragma once

#include "kdsp/paths/candidates.hpp"
#include "kdsp/paths/reduced_costs.hpp"
#include "kdsp/search/detour.hpp"

namespace kdsp {

class SimplePaths final : public Candidates {
public:
    // With reduced costs, it leaves out the paths that they rule out, but for the shortest.
    explicit SimplePaths(Trip &trip, const ReducedCosts *reduced_costs = nullptr);

private:
    // A node of a listed path, with a bound on the paths that first leave that path there.
    struct SpurNode {
        Detour::Step step;
        double cost;  // up to here
        double bound; // infinite once the best of them has been found
    };
    // Follows `parent` to its spur node `fork`, takes some steps, then follows the tree to the end.
    struct Deviation {
        Index parent;
        Index fork;
        std::size_t first_step;
        std::size_t last_step;
        std::size_t first_spur; // once it is listed
        Index spur_count;
    };
    class RootPath;

    double next_cost() const override;
    void step() override;
    Vector<Arc> trace(Index origin) const override;
    void lay_out(Index origin, Array<Run> &runs) override;
    void note_loop(Index origin, std::span<const Arc> arcs) override;

    std::span<SpurNode> spurs_of(Index path) {
        return {spurs_.data() + paths_[path].first_spur, paths_[path].spur_count};
    }
    void list(Index path);
    bool prune(Index path);
    void branch(Index path);

    const Ellipse &ellipse_;
    Budget &budget_;
    const ReducedCosts *reduced_costs_;
    Detour detour_;
    Heap queue_; // listed paths with open branches, and paths not yet listed
    Array<Deviation> paths_;
    Array<SpurNode> spurs_;
    Array<Detour::Step> steps_;
    Array<Index> in_root_; // by node: the number of the last RootPath that held it
    Index roots_ = 0;
};

} // namespace kdsp
