// Lower bounds on the distance from any vertex of a network to some targets, in lengths. They are
// consistent: along an arc they fall by no more than its length.
//
// A hierarchy gives each one when it is asked for (Strasser and Zeitz, "A Fast and Tight Heuristic
// for A* in Road Networks", 2021). Without one, a ball is grown round the targets. That keeps no
// tree and no heap, and so takes a small share of the time of Dijkstra's search.
#pragma once

#include "kdsp/hierarchy/hierarchy.hpp"
#include "kdsp/runtime/sparse_array.hpp"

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
        return hierarchy_ == nullptr ? std::min(ball_[vertex], radius_)
                                     : from_rank(hierarchy_->ranks[vertex], budget);
    }
    // Where there is a hierarchy.
    Length from_rank(Rank rank, Budget &budget) {
        const Length length = lengths_[rank];
        return length != unknown ? length : descend_to(rank, budget);
    }

    // How many vertices it has looked at for these targets.
    std::size_t work() const { return touched_.size(); }

private:
    static constexpr Length unknown = far + 1;

    void climb_from(std::span<const Target> targets, Budget &budget);
    Length descend_to(Rank rank, Budget &budget);
    void descend(std::size_t first, Budget &budget);
    void grow_ball(const Graph &graph, std::span<const Target> targets, const Ruler &ruler,
                   Vertex source, Budget &budget);

    const Hierarchy *hierarchy_ = nullptr;
    SparseArray<Length, 256> lengths_; // by rank
    Array<Length> ball_;               // by vertex
    Array<Index> touched_;             // all that are not unknown
    Length radius_ = 0;                // of the ball
};

} // namespace kdsp
