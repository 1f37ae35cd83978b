// Lays the paths of the ellipse's two trees on the arc line. Once a node's path has been laid out,
// listing its runs takes time in proportion to their number.
#pragma once

#include "kdsp/paths/trip.hpp"

namespace kdsp {

class TreeRuns {
public:
    explicit TreeRuns(Trip &trip) : trip_(trip) {}

    // Adds the runs of a node's half on one side.
    void append(Side side, Node node, Array<Run> &runs);

private:
    struct LastRun {
        Run run;
        Index before; // the node whose half is the rest, plus one; 0 until it is laid out
    };

    Trip &trip_;
    Array<std::array<LastRun, 2>> last_runs_;
    Array<Node> pending_;
};

} // namespace kdsp
