#include "kdsp/paths/tree_runs.hpp"

namespace kdsp {

void TreeRuns::append(Side side, Node node, Array<Run> &runs) {
    const Ellipse &ellipse = trip_.ellipse;
    trip_.budget.grow(last_runs_, ellipse.size());
    const Node root = ellipse.root(side);
    Node at = node;
    for (; at != root && last_runs_[at][side].before == 0; at = ellipse.half(side, at).parent) {
        trip_.budget.spend_time();
        pending_.push_back(at);
    }
    for (; !pending_.empty(); pending_.pop_back()) {
        trip_.budget.spend();
        const Node parent = std::exchange(at, pending_.back());
        LastRun child = parent == root ? LastRun{{0, 0}, root + 1} : last_runs_[parent][side];
        if (const Arc arc = ellipse.half(side, at).arc; !Graph::is_filler(arc))
            if (const Run run = trip_.line.place(arc); !child.run.absorb(run))
                child = {run, parent + 1};
        last_runs_[at][side] = child;
    }
    for (at = node; at != root; at = last_runs_[at][side].before - 1) {
        trip_.budget.spend_time();
        runs.push_back(last_runs_[at][side].run);
    }
}

} // namespace kdsp
