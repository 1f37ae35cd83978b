// What one hard repair teaches about the others that keep a half on the same side.
//
// Where a half cuts off the short ways to the goal, the trees' distances mislead every repair that
// keeps it, and each floods the ellipse to find the same long way, or none. One search back from
// the goal, which stops wherever it meets that half, finds this out for all of them.
#pragma once

#include "kdsp/search/detour.hpp"

namespace kdsp {

class Obstacles {
public:
    Obstacles(const Ellipse &ellipse, Side side, Budget &budget)
        : ellipse_(ellipse), side_(side), budget_(budget) {}

    // Returns, for each node, a cost under that of any route that begins with the node's half.
    // May make a guide too, and so end the life of another.
    Array<double> learn_from(Node via);
    // The best guide for a detour from this via's half, or null.
    const Detour::Guide *guide_for(Node via) const;

private:
    // The first part of a half, with the way round it.
    struct Obstacle {
        Node tip;
        Vector<bool> is_shared; // by node: whether its half begins so
        Detour::Guide guide;
    };

    Vector<Node> half_of(Node tip) const;
    Vector<Index> find_forks(std::span<const Node> half) const;
    Detour::Guide search_round(std::span<const Node> blocked) const;
    const Obstacle *obstacle_of(Node via) const;
    void add_obstacle(std::span<const Node> half, std::span<const Index> forks,
                      std::span<const double> rejoining);

    const Ellipse &ellipse_;
    Side side_;
    Budget &budget_;
    Vector<Obstacle> obstacles_; // the last few
};

} // namespace kdsp
