// The five similarity measures, and the bounds that the solvers derive from them.
//
// For routes of costs a and b that share o, every measure is symmetric, rises with o and does not
// rise with a or b. So two routes are dissimilar when o stays under a cap that rises with both.
#pragma once

#include "kdsp/core.h"

#include <algorithm>
#include <cmath>

namespace kdsp {

class Similarity {
public:
    // cost >= offset + slope * overlap
    struct LinearBound {
        double offset;
        double slope;
    };

    Similarity(KdspMeasure measure, double theta) : measure_(measure), theta_(theta) {}

    double theta() const { return theta_; }
    // The same measure under another threshold.
    Similarity at(double theta) const { return {measure_, theta}; }

    // The definition.
    double of(double shared, double a, double b) const;
    bool accepts(double similarity) const { return similarity < theta_ || similarity == 0; }

    // The shared cost at which the similarity reaches theta, but for rounding.
    double cap(double a, double b) const {
        switch (measure_) {
        case KDSP_JACCARD:
            return jaccard_share_ * (a + b);
        case KDSP_ARITHMETIC:
            return a + b > 0 ? 2 * theta_ * a * (b / (a + b)) : 0;
        case KDSP_GEOMETRIC:
            return theta_ * std::sqrt(a) * std::sqrt(b);
        case KDSP_LONGER:
            return theta_ * std::max(a, b);
        case KDSP_SHORTER:
            break;
        }
        return theta_ * std::min(a, b);
    }

    // The inverse of cap: a route that shares this much with one of cost `other` is dissimilar to
    // it only if it costs more than this. Infinite if no cost is enough.
    double needed_cost(double shared, double other) const;
    // The least cost that is enough, where all costs are whole numbers.
    double needed_whole_cost(double shared, double other) const;

    // A line that holds for every route of a cost from `low` to `high` that is dissimilar to one
    // of cost `other`.
    LinearBound linear_bound(double other, double low, double high) const;

    // In a valid set of `count` routes, each costing at least `shortest` and together at most
    // `total`, the pairwise overlaps add up to at most this share of the set's cost.
    double overlap_share(std::size_t count, double shortest, double total) const;

private:
    KdspMeasure measure_;
    double theta_;
    double jaccard_share_ = theta_ / (1 + theta_);
};

} // namespace kdsp
