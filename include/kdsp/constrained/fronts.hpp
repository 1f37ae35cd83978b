// For each junction, the Pareto front of the usages of its paths to the end.
//
// The fronts alone do not solve the problem. Under every measure but `shorter`, a longer path with
// the same overlaps can be valid where the shorter one is not. They do bound it: no route through
// a junction is cheaper, or needs less, than one that ends with a member of its front.
#pragma once

#include "kdsp/constrained/lagrangian.hpp"
#include "kdsp/constrained/packed_usage.hpp"
#include "kdsp/constrained/prefix.hpp"

namespace kdsp {

class Fronts {
public:
    // Of the paths that pass no barred junction.
    Fronts(Problem &problem, const LagrangianBounds &bounds, Barred barred = {});

    const LagrangianBounds &bounds() const { return bounds_; }
    // The steps that growing them has taken.
    std::uint64_t work() const { return work_; }

    // Grows the fronts in the order of their bounds, offering each path that reaches the start.
    // Returns when one of them is refused, with its bound, or when no more can meet the target,
    // with infinity.
    double grow();

    // The member of a junction's front that promises most for a prefix with this usage.
    struct WayOn {
        double bound;     // on every valid route that shares little enough to be under the target
        double shortfall; // how much too cheap the prefix and this member are to be valid
        Index label;
    };
    WayOn best_way_on(Index junction, ConstUsage prefix) const;
    // Visits the junctions that it leads to.
    template <class Visit>
    void follow(const WayOn &way, Visit visit) const {
        for (Index label = way.label; label != 0; label = labels_[label].rest) {
            problem_.budget().spend();
            visit(corridor_.chain(labels_[label].chain).head);
        }
    }

private:
    // A chain, then the path of an earlier label.
    struct FrontLabel {
        Index chain;
        Index rest;
    };

    // The members of a front that begin with one chain.
    struct Branch {
        Vector<PackedUsage> packed_usages;
        Vector<Index> labels;
    };

    PackedUsage packed_usage(Index junction, ConstUsage usage) const;
    ConstUsage usage_of(Index label) const { return {&usages_[label * width_], width_}; }
    bool is_dominated(Index label, PackedUsage own) const;
    void push(Index junction, FrontLabel label, ConstUsage usage);

    Problem &problem_;
    const Corridor &corridor_;
    const LagrangianBounds &bounds_;
    Barred barred_;
    std::uint64_t work_;
    std::size_t width_;
    UsagePacking format_;
    double excess_scale_;
    double overlap_scale_;
    Vector<Branch> branches_; // by chain
    Array<FrontLabel> labels_;
    Array<double> usages_; // of the labels
    Heap queue_;
    mutable Vector<double> whole_; // room for a usage
};

} // namespace kdsp
