#include "kdsp/paths/similarity.hpp"

#include "kdsp/runtime/tolerances.hpp"

namespace kdsp {
namespace {

constexpr std::size_t measure_count = std::variant_size_v<measures::Any>;

template <std::size_t number = 0>
measures::Any make_measure(KdspMeasure id, double theta) {
    using Listed = std::variant_alternative_t<number, measures::Any>;
    static_assert(std::size_t{Listed::id} == number, "list the measures as KdspMeasure does");
    if constexpr (number + 1 < measure_count) {
        if (id != Listed::id)
            return make_measure<number + 1>(id, theta);
    }
    return Listed{theta};
}

} // namespace

const char *measure_name(int number) {
    if (number < 0 || std::size_t(number) >= measure_count)
        return nullptr;
    return std::visit([](const auto &measure) { return measure.name; },
                      make_measure(KdspMeasure(number), 0));
}

Similarity::Similarity(KdspMeasure measure, double theta)
    : measure_(make_measure(measure, theta)), theta_(theta) {}

double Similarity::of(double shared, double a, double b) const {
    if (a == 0 || b == 0)
        return a == b ? 1 : 0;
    return std::visit([=](const auto &measure) { return measure.of(shared, a, b); }, measure_);
}

double Similarity::needed_weight(double shared, double other) const {
    if (shared <= 0)
        return 0;
    if (theta_ == 0)
        return measures::never;
    return std::visit([=](const auto &measure) { return measure.needed_weight(shared, other); },
                      measure_);
}

double Similarity::needed_whole_weight(double shared, double other) const {

    const double weight =
        std::ceil(std::max(shared, needed_weight(shared * (1 - formula_error), other)));
    if (std::isinf(weight) || accepts(of(shared, weight, other)))
        return weight;
    return std::max(weight + 1, std::floor(needed_weight(shared * (1 + formula_error), other)));
}

// Finds a line above the cap from `low` to `high`, and inverts it.
Similarity::LinearBound Similarity::linear_bound(double other, double low, double high) const {
    const double rise = std::visit(
        [=](const auto &measure) { return measure.cap_slope(other, low, high); }, measure_);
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
    const double least_part = total > 0 ? double(count) * shortest / total : 0;
    return std::visit(
        [=](const auto &measure) { return measure.overlap_share(double(count - 1), least_part); },
        measure_);
}

} // namespace kdsp
