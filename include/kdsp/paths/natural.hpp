// The natural paths, by rising cost: the single-via paths that are simple as they stand and locally
// optimal. They are the admissible paths of Abraham, Delling, Goldberg and Werneck, "Alternative
// Routes in Road Networks", 2013.
//
// All vias of a *plateau*, a path that both trees share, give the same route. So one is tried.
#pragma once

#include "kdsp/paths/candidates.hpp"
#include "kdsp/paths/tree_runs.hpp"
#include "kdsp/search/local_optimality.hpp"

namespace kdsp {

class NaturalPaths final : public Candidates {
public:
    // Every subpath up to this share of the shortest cost must be a shortest path.
    NaturalPaths(Trip &trip, double local_optimality);

private:
    // A candidate's origin is its via.
    double next_cost() const override;
    void step() override;
    Vector<Arc> trace(Index via) const override;
    void lay_out(Index via, Array<Run> &runs) override;
    bool qualifies(Index via) override;

    bool is_simple(Node via) const;

    const Ellipse &ellipse_;
    TreeRuns tree_runs_;
    LocalOptimality local_optimality_;
    Node next_via_ = 0;
};

} // namespace kdsp
