// A measure under a threshold: what is dissimilar, and the bounds that the solvers derive from it.
#pragma once

#include "kdsp/paths/measures.hpp"

namespace kdsp {

// The name in SQL of the KdspMeasure with this number; null if there is none.
const char *measure_name(int number);

class Similarity {
public:
    // weight >= offset + slope * overlap
    struct LinearBound {
        double offset;
        double slope;
    };

    Similarity(KdspMeasure measure, double theta);

    double theta() const { return theta_; }
    // The same measure under another threshold.
    Similarity at(double theta) const { return {KdspMeasure(measure_.index()), theta}; }

    // The definition.
    double of(double shared, double a, double b) const;
    bool accepts(double similarity) const { return similarity < theta_ || similarity == 0; }

    // The shared weight at which the similarity reaches theta, but for rounding.
    double cap(double a, double b) const {
        return std::visit([=](const auto &measure) { return measure.cap(a, b); }, measure_);
    }

    // The inverse of cap: a route that shares this much with one of weight `other` is dissimilar to
    // it only if it weighs more than this. Infinite if no weight is enough.
    double needed_weight(double shared, double other) const;
    // The least weight that is enough, where all weights are whole numbers.
    double needed_whole_weight(double shared, double other) const;

    // A line that holds for every route of a weight from `low` to `high` that is dissimilar to one
    // of weight `other`.
    LinearBound linear_bound(double other, double low, double high) const;

    // In a valid set of `count` routes, each weighing at least `shortest` and together at most
    // `total`, the pairwise overlaps add up to at most this share of the set's weight.
    double overlap_share(std::size_t count, double shortest, double total) const;

private:
    measures::Any measure_;
    double theta_;
};

} // namespace kdsp
