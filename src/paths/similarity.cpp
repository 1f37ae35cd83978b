#include "kdsp/paths/similarity.hpp"

#include "kdsp/runtime/tolerances.hpp"

#include <limits>

namespace kdsp {

double Similarity::of(double shared, double a, double b) const {
    if (a == 0 || b == 0)
        return a == b ? 1 : 0;
    switch (measure_) {
    case KDSP_JACCARD:
        return shared / (a + b - shared);
    case KDSP_ARITHMETIC:
        // One division, so that a similarity equal to theta does not round below it.
        if (std::isnormal(4 * a * b))
            return shared * (a + b) / (2 * a * b);
        return shared / (2 * a) + shared / (2 * b);
    case KDSP_GEOMETRIC:
        if (std::isnormal(a * b))
            return shared / std::sqrt(a * b);
        return std::sqrt(shared / a) * std::sqrt(shared / b);
    case KDSP_LONGER:
        return shared / std::max(a, b);
    case KDSP_SHORTER:
        break;
    }
    return shared / std::min(a, b);
}

double Similarity::needed_cost(double shared, double other) const {
    constexpr double never = std::numeric_limits<double>::infinity();
    if (shared <= 0)
        return 0;
    if (theta_ == 0)
        return never;
    const double scaled = shared / theta_;
    switch (measure_) {
    case KDSP_JACCARD:
        return scaled + shared - other;
    case KDSP_ARITHMETIC:
        return scaled < 2 * other ? scaled * (other / (2 * other - scaled)) : never;
    case KDSP_GEOMETRIC:
        return scaled * (scaled / other);
    case KDSP_LONGER:
        return scaled <= other ? 0 : scaled;
    case KDSP_SHORTER:
        break;
    }
    return scaled <= other ? scaled : never;
}

double Similarity::needed_whole_cost(double shared, double other) const {

    const double cost =
        std::ceil(std::max(shared, needed_cost(shared * (1 - formula_error), other)));
    if (std::isinf(cost) || accepts(of(shared, cost, other)))
        return cost;
    return std::max(cost + 1, std::floor(needed_cost(shared * (1 + formula_error), other)));
}

// Finds a line above the cap from `low` to `high`, and inverts it.
Similarity::LinearBound Similarity::linear_bound(double other, double low, double high) const {
    // The tangent at `high` where the cap is concave, the chord where it is convex.
    double rise = 0;
    switch (measure_) {
    case KDSP_JACCARD:
        rise = jaccard_share_;
        break;
    case KDSP_ARITHMETIC:
        rise = other > 0 ? 2 * theta_ * std::pow(other / (high + other), 2) : 0;
        break;
    case KDSP_GEOMETRIC:
        rise = other > 0 && high > 0 ? theta_ / 2 * std::sqrt(other / high) : 0;
        break;
    case KDSP_LONGER:
        rise = high > low ? (cap(high, other) - cap(low, other)) / (high - low) : 0;
        break;
    case KDSP_SHORTER:
        break;
    }
    // Costs many orders of magnitude apart can leave only the line that says nothing.
    if (!std::isfinite(rise * high))
        return {0, 0};
    // A flat line has no inverse. Tilting it about `low` keeps it above the cap.
    constexpr double least_rise = 1e-3;
    const double at_low = cap(high, other) - rise * (high - low);
    const double slope = 1 / std::max(rise, least_rise);
    return {low - slope * at_low, slope};
}

double Similarity::overlap_share(std::size_t count, double shortest, double total) const {
    const double others = double(count - 1);
    if (measure_ == KDSP_JACCARD)
        return others * jaccard_share_;
    // The harmonic mean, the geometric mean and the minimum are at most (a + b) / 2.
    if (measure_ != KDSP_LONGER)
        return others * theta_ / 2;
    // The sum of the pairs' maxima is greatest when one route has all the excess.
    const double least_part = total > 0 ? double(count) * shortest / total : 0;
    return others * theta_ * (1 - least_part / 2);
}

} // namespace kdsp
