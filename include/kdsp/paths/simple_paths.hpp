// All simple paths, by rising cost: Yen's algorithm with Lawler's partition.
#pragma once

#include "kdsp/paths/candidates.hpp"
#include "kdsp/paths/tolls.hpp"
#include "kdsp/search/detour.hpp"

namespace kdsp {

class SimplePaths final : public Candidates {
public:
    // With tolls, it leaves out the paths that they rule out, but for the shortest.
    explicit SimplePaths(Trip &trip, const Tolls *tolls = nullptr);

private:
    // A node of a listed path, with a bound on the paths that first leave that path there.
    struct Stop {
        Detour::Step step;
        double cost;  // up to here
        double bound; // infinite once the best of them has been found
    };
    // Follows `parent` to its stop `fork`, takes some steps, then follows the tree to the end.
    struct Path {
        Index parent;
        Index fork;
        std::size_t first_step;
        std::size_t last_step;
        std::size_t first_stop; // once it is listed
        Index stop_count;
    };
    class Prefix;

    double next_cost() const override;
    void step() override;
    Route trace(Index origin) const override;

    std::span<Stop> stops_of(Index path) {
        return {stops_.data() + paths_[path].first_stop, paths_[path].stop_count};
    }
    void list(Index path);
    bool apply_tolls(Index path);
    void branch(Index path);

    const Ellipse &ellipse_;
    Budget &budget_;
    const Tolls *tolls_;
    Detour detour_;
    Heap queue_; // listed paths with open branches, and paths not yet listed
    Array<Path> paths_;
    Array<Stop> stops_;
    Array<Detour::Step> steps_;
    Array<Index> in_prefix_; // by node: the number of the last Prefix that held it
    Index prefixes_ = 0;
};

} // namespace kdsp
