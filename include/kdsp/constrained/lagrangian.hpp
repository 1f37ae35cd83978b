// Lower bounds from shortest-path trees that price cost and overlap together.
//
// A valid route costs at least its own cost, and at least each rival's Problem::linear_bound. So it
// costs at least any weighted mean of these, which is linear in its chains: Dijkstra's algorithm
// finds the least such mean over all paths.
#pragma once

#include "kdsp/constrained/problem.hpp"

namespace kdsp {

class LagrangianBounds {
public:
    // One for each entry of a usage, adding up to 1.
    using Weights = Vector<double>;

    explicit LagrangianBounds(Problem &problem);

    // Moves `weights` to where the bound is highest, by cutting planes, and offers every path met
    // on the way. Returns false if no route can meet the target.
    bool tune(Weights &weights);
    // After that: the bound, and the paths that are as good as any under those weights. The bound
    // is what a mixture of them would cost.
    double tuned_bound() const { return tuned_bound_; }
    const Vector<Vector<Index>> &mixed_paths() const { return mixed_paths_; }

    // Keeps the tree for these weights.
    void add_tree(const Weights &weights);
    // Keeps trees for weights around these, which suit paths that are ahead or behind in overlap.
    void add_trees_around(const Weights &weights);

    // For any valid route that ends with a path from this junction with this usage.
    double bound(Index junction, ConstUsage usage) const;

private:
    struct PricedTree {
        Vector<double> prices;
        Array<double> distances; // infinite where no route can meet the target
    };

    PricedTree grow(const Weights &weights, bool stop_at_end);

    Problem &problem_;
    const Corridor &corridor_;
    double tuned_bound_ = 0;
    Vector<Vector<Index>> mixed_paths_;
    Vector<PricedTree> trees_;
    Array<Index> parent_chain_;
    Heap queue_;
};

} // namespace kdsp
