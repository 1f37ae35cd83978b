// The similarity measures, each as one entry with its name, its definition and its bounds.
//
// For routes of weights a and b that share o, a measure must be symmetric, rise with o and not rise
// with a or b. So two routes are dissimilar when o stays under a cap that rises with both. The
// paper defines Jaccard's (Section 3.1), and allows any other.
#pragma once

#include "kdsp/core.h"

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <variant>

namespace kdsp {

// An entry is made from theta. Nothing here has a default: a bound that is right for one measure
// would silently lose routes under another. Similarity describes the functions of the same names.
template <class M>
concept Measure = requires(const M measure, double x) {
    { M::id } -> std::convertible_to<KdspMeasure>;
    { M::name } -> std::convertible_to<const char *>; // in SQL
    // of(shared, a, b), for positive a and b.
    { M::of(x, x, x) } -> std::same_as<double>;
    // cap(a, b)
    { measure.cap(x, x) } -> std::same_as<double>;
    // needed_weight(shared, other), for positive shared and theta.
    { measure.needed_weight(x, x) } -> std::same_as<double>;
    // cap_slope(other, low, high): of a line through cap(high, other) that is not under the cap
    // from low to high. The tangent where the cap is concave, the chord where it is convex.
    { measure.cap_slope(x, x, x) } -> std::same_as<double>;
    // overlap_share(others, least_part), for a set of others + 1 routes, of which the cheapest
    // weighs at least least_part of the mean.
    { measure.overlap_share(x, x) } -> std::same_as<double>;
};

namespace measures {

// The needed weight where none is enough.
inline constexpr double never = std::numeric_limits<double>::infinity();

struct Jaccard {
    static constexpr KdspMeasure id = KDSP_JACCARD;
    static constexpr const char *name = "jaccard";
    double theta;
    double share = theta / (1 + theta);

    static double of(double shared, double a, double b) { return shared / (a + b - shared); }
    double cap(double a, double b) const { return share * (a + b); }
    double needed_weight(double shared, double other) const {
        return shared / theta + shared - other;
    }
    double cap_slope(double /*other*/, double /*low*/, double /*high*/) const { return share; }
    double overlap_share(double others, double /*least_part*/) const { return others * share; }
};

struct Arithmetic {
    static constexpr KdspMeasure id = KDSP_ARITHMETIC;
    static constexpr const char *name = "arithmetic";
    double theta;

    static double of(double shared, double a, double b) {
        // One division, so that a similarity equal to theta does not round below it.
        if (std::isnormal(4 * a * b))
            return shared * (a + b) / (2 * a * b);
        return shared / (2 * a) + shared / (2 * b);
    }
    double cap(double a, double b) const { return a + b > 0 ? 2 * theta * a * (b / (a + b)) : 0; }
    double needed_weight(double shared, double other) const {
        const double scaled = shared / theta;
        return scaled < 2 * other ? scaled * (other / (2 * other - scaled)) : never;
    }
    double cap_slope(double other, double /*low*/, double high) const {
        return other > 0 ? 2 * theta * std::pow(other / (high + other), 2) : 0;
    }
    // The harmonic mean is at most (a + b) / 2.
    double overlap_share(double others, double /*least_part*/) const { return others * theta / 2; }
};

struct Geometric {
    static constexpr KdspMeasure id = KDSP_GEOMETRIC;
    static constexpr const char *name = "geometric";
    double theta;

    static double of(double shared, double a, double b) {
        if (std::isnormal(a * b))
            return shared / std::sqrt(a * b);
        return std::sqrt(shared / a) * std::sqrt(shared / b);
    }
    double cap(double a, double b) const { return theta * std::sqrt(a) * std::sqrt(b); }
    double needed_weight(double shared, double other) const {
        const double scaled = shared / theta;
        return scaled * (scaled / other);
    }
    double cap_slope(double other, double /*low*/, double high) const {
        return other > 0 && high > 0 ? theta / 2 * std::sqrt(other / high) : 0;
    }
    // The geometric mean is at most (a + b) / 2.
    double overlap_share(double others, double /*least_part*/) const { return others * theta / 2; }
};

struct Longer {
    static constexpr KdspMeasure id = KDSP_LONGER;
    static constexpr const char *name = "longer";
    double theta;

    static double of(double shared, double a, double b) { return shared / std::max(a, b); }
    double cap(double a, double b) const { return theta * std::max(a, b); }
    double needed_weight(double shared, double other) const {
        const double scaled = shared / theta;
        return scaled <= other ? 0 : scaled;
    }
    double cap_slope(double other, double low, double high) const {
        return high > low ? (cap(high, other) - cap(low, other)) / (high - low) : 0;
    }
    // The sum of the pairs' maxima is greatest when one route has all the excess.
    double overlap_share(double others, double least_part) const {
        return others * theta * (1 - least_part / 2);
    }
};

struct Shorter {
    static constexpr KdspMeasure id = KDSP_SHORTER;
    static constexpr const char *name = "shorter";
    double theta;

    static double of(double shared, double a, double b) { return shared / std::min(a, b); }
    double cap(double a, double b) const { return theta * std::min(a, b); }
    double needed_weight(double shared, double other) const {
        const double scaled = shared / theta;
        return scaled <= other ? scaled : never;
    }
    double cap_slope(double /*other*/, double /*low*/, double /*high*/) const { return 0; }
    // The minimum is at most (a + b) / 2.
    double overlap_share(double others, double /*least_part*/) const { return others * theta / 2; }
};

template <Measure... Entries>
using OneOf = std::variant<Entries...>;

// In the order of KdspMeasure.
using Any = OneOf<Jaccard, Arithmetic, Geometric, Longer, Shorter>;

} // namespace measures
} // namespace kdsp
