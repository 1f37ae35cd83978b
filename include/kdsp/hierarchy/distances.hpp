// Lower bounds on the distance from any vertex of a network to some targets, in lengths. They are
// consistent: along an arc they fall by no more than its length.
//
// A hierarchy gives each one when it is asked for (Strasser and Zeitz, "A Fast and Tight Heuristic
// for A* in Road Networks", 2021). Without one, a ball is grown round the targets. That keeps no
// tree and no heap, and so takes a small share of the time of Dijkstra's search.
#pragma once

#include "kdsp/hierarchy/hierarchy.hpp"

namespace kdsp {

class Distances {
public:
    struct Target {
        Vertex vertex;
        Length length; // that is left from there
    };

    // Forgets the last targets. The bounds are tight at least as far out as `source`. One object
    // serves one network.
    void aim(const Graph &graph, const Hierarchy &hierarchy, std::span<const Target> targets,
             const Ruler &ruler, Vertex source, Budget &budget);

    Length from(Vertex vertex, Budget &budget) {
        if (hierarchy_ == nullptr)
            return std::min(lengths_[vertex], radius_);
        const Rank rank = hierarchy_->ranks[vertex];
        if (lengths_[rank] == unknown)
            descend_to(rank, budget);
        return lengths_[rank];
    }

    // How many vertices it has looked at for these targets.
    std::size_t work() const { return touched_.size(); }

private:
    static constexpr Length unknown = far + 1;

    void climb_from(std::span<const Target> targets, Budget &budget);
    void descend_to(Rank rank, Budget &budget);
    void descend(std::size_t first, Budget &budget);
    void grow_ball(const Graph &graph, std::span<const Target> targets, const Ruler &ruler,
                   Vertex source, Budget &budget);

    const Hierarchy *hierarchy_ = nullptr;
    Array<Length> lengths_; // by rank, or in a ball by vertex
    Array<Index> touched_;  // all that are not unknown
    Length radius_ = 0;     // of the ball
};

} // namespace kdsp
