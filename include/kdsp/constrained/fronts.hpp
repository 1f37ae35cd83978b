// For each junction, the Pareto front of the usages of its paths to the end.
//
// The fronts alone do not solve the problem. Under every measure but `shorter`, a longer path with
// the same overlaps can be valid where the shorter one is not. They do bound it: no route through
// a junction is cheaper, or needs less, than one that ends with a member of its front.
#pragma once

#include "kdsp/constrained/lagrangian.hpp"
#include "kdsp/constrained/signature.hpp"

namespace kdsp {

class Fronts {
public:
    Fronts(Problem &problem, const LagrangianBounds &bounds);

    // Grows the fronts in the order of their bounds, offering each path that reaches the start.
    // Returns when one of them is refused, with its bound, or when no more can meet the target,
    // with infinity.
    double grow();

    // Usages, one after the other.
    std::span<const double> at(Index junction) const { return fronts_[junction].usages; }

private:
    // A chain, then the path of an earlier label.
    struct FrontLabel {
        Index chain;
        Index rest;
    };

    struct Front {
        Vector<double> usages;
        Vector<Signature> signatures;
    };

    Signature signature(Index junction, ConstUsage usage) const;
    ConstUsage usage_of(Index label) const { return {&usages_[label * width_], width_}; }
    bool is_dominated(Index junction, ConstUsage usage) const;
    void push(Index junction, FrontLabel label, ConstUsage usage);

    Problem &problem_;
    const Corridor &corridor_;
    const LagrangianBounds &bounds_;
    std::size_t width_;
    SignatureFormat format_;
    double excess_scale_;
    double overlap_scale_;
    Vector<Front> fronts_;
    Array<FrontLabel> labels_;
    Array<double> usages_; // of the labels
    Heap queue_;
};

} // namespace kdsp
