#include "kdsp/lines/space.hpp"

#include "kdsp/runtime/tolerances.hpp"

#include <cmath>
#include <numbers>

namespace kdsp {
namespace {

constexpr double equator_radius = 6378137;
constexpr double mean_radius = 6371008.8;
constexpr double eccentricity_squared = 6.69437999014e-3;
// Bounds on the ellipsoid's radii of curvature: the metres in a radian.
constexpr double least_radius = 6.3e6;
constexpr double greatest_radius = 6.4e6;

// A height that is not a number says nothing.
double rise(Coordinate from, Coordinate to, Height height) {
    return height == Height::counted && std::isfinite(to.z - from.z) ? to.z - from.z : 0;
}

} // namespace

Height height_of_lengths(const Line &line, Budget &budget) {
    for (Index point = 1; line.has_z && point < line.count; ++point) {
        budget.spend();
        const Coordinate from = line[point - 1];
        const Coordinate to = line[point];
        if (from.x == to.x && from.y == to.y && from.z != to.z)
            return Height::counted;
    }
    return Height::ignored;
}

Space::Space(double half_turn)
    : half_turn_(half_turn), radians_(half_turn > 0 ? std::numbers::pi / half_turn : 0) {}

double Space::eastwards(double from, double to) const {
    const double step = to - from;
    return is_plane() || std::abs(step) <= half_turn_ ? step : std::remainder(step, 2 * half_turn_);
}

Cartesian Space::embed(Coordinate point) const {
    if (is_plane())
        return {point.x, point.y, 0};
    const double longitude = point.x * radians_;
    const double sine = std::sin(point.y * radians_);
    const double cosine = std::cos(point.y * radians_);
    const double normal = equator_radius / std::sqrt(1 - eccentricity_squared * sine * sine);
    return {normal * cosine * std::cos(longitude), normal * cosine * std::sin(longitude),
            normal * (1 - eccentricity_squared) * sine};
}

double Space::distance(Coordinate from, Coordinate to, Height height) const {
    const double up = rise(from, to, height);
    if (from.x == to.x && from.y == to.y)
        return std::abs(up);
    const Cartesian step = minus(embed(to), embed(from));
    const double straight = std::sqrt(dot(step, step));
    const double level =
        is_plane() ? straight
                   : 2 * mean_radius * std::asin(std::min(1.0, straight / (2 * mean_radius)));
    return up == 0 ? level : std::hypot(level, up);
}

double Space::chord(double distance) const {
    if (is_plane())
        return distance;
    return distance < std::numbers::pi * mean_radius
               ? 2 * mean_radius * std::sin(distance / (2 * mean_radius))
               : infinity;
}

double Space::tolerance(Coordinate place, Height height) const {
    return rounding * ((is_plane() ? 1 + std::abs(place.x) + std::abs(place.y) : mean_radius) +
                       std::abs(rise({}, place, height)));
}

Coordinate Space::between(Coordinate from, Coordinate to, double share) const {
    if (share == 0 || share == 1)
        return share == 0 ? from : to;
    double x = from.x + share * eastwards(from.x, to.x);
    if (!is_plane() && std::abs(to.x - from.x) > half_turn_)
        x = std::remainder(x, 2 * half_turn_);
    return {x, from.y + share * (to.y - from.y), from.z + share * (to.z - from.z),
            from.m + share * (to.m - from.m)};
}

// Projects the point on the segment's chord. A segment on the Earth is curved, so there it goes on
// with ever shorter chords around the last result.
Projection Space::project_on_segment(const Line &line, Index segment, Coordinate point,
                                     Height height) const {
    constexpr double least_square = 1e-2; // below it, rounding would outweigh the curve
    const Cartesian target = embed(point);
    double share = 0;
    double radius = 1;
    for (int round = 0; round < (is_plane() ? 1 : 4); ++round) {
        const double low = std::max(0.0, share - radius);
        const double high = std::min(1.0, share + radius);
        const Coordinate from = point_at(line, {segment, low});
        const Coordinate to = point_at(line, {segment, high});
        const Cartesian start = embed(from);
        const Cartesian step = minus(embed(to), start);
        const double up = rise(from, to, height);
        const double square = dot(step, step) + up * up;
        if (square == 0 || (round > 0 && square < least_square))
            break;
        const double along = dot(minus(target, start), step) + rise(from, point, height) * up;
        share = low + (high - low) * along / square;
        share = share > 0 ? std::min(share, 1.0) : 0;
        radius /= 16;
    }
    return {{segment, share}, distance(point, point_at(line, {segment, share}), height)};
}

Projection Space::project(const Line &line, Coordinate point, Height height, double reach,
                          Budget &budget) const {
    const double y_scale = is_plane() ? 1 : least_radius * radians_;
    Projection best{line_start, infinity};
    for (Index segment = 0; segment + 1 < line.count; ++segment) {
        budget.spend(4);
        const double from = line[segment].y - point.y;
        const double to = line[segment + 1].y - point.y;
        if (from * to > 0 &&
            std::min(std::abs(from), std::abs(to)) * y_scale > std::min(reach, best.distance))
            continue;
        const Projection nearest = project_on_segment(line, segment, point, height);
        if (nearest.distance < best.distance)
            best = nearest;
    }
    return best;
}

double Space::length(const Line &line, LinePosition from, LinePosition to, Height height,
                     Budget &budget) const {
    double sum = 0;
    Coordinate last = point_at(line, from);
    walk(line, from, to, budget,
         [&](Coordinate point) { sum += distance(std::exchange(last, point), point, height); });
    return sum;
}

// On the Earth it is that of a ball around the line's range of longitude and latitude, which knows
// no antimeridian and no pole.
Extent Space::extent(const Line &line, Budget &budget) const {
    Coordinate last = line.front();
    double x = last.x; // counted on across the antimeridian
    Extent range{{x, last.y, 0}, {x, last.y, 0}};
    for (Index number = 1; number < line.count; ++number) {
        budget.spend();
        const Coordinate point = line[number];
        x = is_plane() ? point.x : x + eastwards(std::exchange(last, point).x, point.x);
        range.low = {std::min(range.low[0], x), std::min(range.low[1], point.y), 0};
        range.high = {std::max(range.high[0], x), std::max(range.high[1], point.y), 0};
    }
    if (is_plane())
        return range;

    const Cartesian size = minus(range.high, range.low);
    const Cartesian centre = embed({range.low[0] + size[0] / 2, range.low[1] + size[1] / 2, 0, 0});
    const double north = size[1] / 2 * radians_;
    const double widest_parallel =
        std::sqrt(centre[0] * centre[0] + centre[1] * centre[1]) + greatest_radius * north;
    const double east = widest_parallel * size[0] / 2 * radians_;
    const double radius =
        std::sqrt(east * east + greatest_radius * north * greatest_radius * north) +
        greatest_radius * bound_slack;
    return {minus(centre, {radius, radius, radius}), minus(centre, {-radius, -radius, -radius})};
}

} // namespace kdsp
