// Measuring: on the plane in map units, or on the Earth in metres.
//
// A segment is straight in its own coordinates, as a map draws it. In longitude and latitude it
// takes the short way round, and distances come from chords of the WGS 84 ellipsoid.
//
// PostGIS is not asked. It would be quick enough, at 6 microseconds to locate, cut and measure a
// line. But ST_LineLocatePoint takes degrees for lengths: for points 20 m from Milan's roads it is
// 2.5 m off on average, and 22 m at worst. Not every PostGIS 3 has a form for geography, and that
// follows great circles, which leave the drawn line. Neither locates in three dimensions on the
// Earth.
#pragma once

#include "kdsp/lines/lines.hpp"

namespace kdsp {

// A place on a line: this share of the way from the point `segment` to the next.
struct LinePosition {
    Index segment;
    double share;

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 sees a 0 in the code that it makes
    auto operator<=>(const LinePosition &) const = default;
};

inline constexpr LinePosition line_start{0, 0};
inline LinePosition end_of(const Line &line) {
    return {line.count - 2, 1};
}

struct Projection {
    LinePosition position;
    double distance;
};

// Whether a measure counts z, in the unit of distances.
enum class Height : bool { ignored, counted };

// Costs are shared out by length on the map, which a line that goes straight up does not have.
Height height_of_lengths(const Line &line, Budget &budget);

// Coordinates in which distances are Euclidean: x and y, or from the Earth's centre.
using Cartesian = std::array<double, 3>;

inline Cartesian minus(const Cartesian &a, const Cartesian &b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline double dot(const Cartesian &a, const Cartesian &b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

struct Extent {
    Cartesian low, high;
};

class Space {
public:
    // What half a turn of longitude counts: 180 in degrees, 200 in grads; 0 on a plane.
    explicit Space(double half_turn);

    bool is_plane() const { return half_turn_ == 0; }
    double distance(Coordinate from, Coordinate to, Height height = Height::ignored) const;
    // How far apart two places near this one can lie through rounding alone.
    double tolerance(Coordinate place, Height height) const;
    bool coincide(Coordinate a, Coordinate b, Height height) const {
        return distance(a, b, height) <= tolerance(a, height);
    }

    Coordinate between(Coordinate from, Coordinate to, double share) const;
    Coordinate point_at(const Line &line, LinePosition position) const {
        return between(line[position.segment], line[position.segment + 1], position.share);
    }
    // The nearest place on a line. If that is beyond `reach`, the distance may be infinite.
    Projection project(const Line &line, Coordinate point, Height height, double reach,
                       Budget &budget) const;
    // Visits the points from one position to a later one.
    template <class Visit>
    void walk(const Line &line, LinePosition from, LinePosition to, Budget &budget,
              Visit visit) const {
        visit(point_at(line, from));
        for (Index point = from.segment + 1; point <= to.segment; ++point) {
            budget.spend();
            visit(line[point]);
        }
        visit(point_at(line, to));
    }
    double length(const Line &line, LinePosition from, LinePosition to, Height height,
                  Budget &budget) const;

    // From one x to another, the short way round.
    double eastwards(double from, double to) const;
    Cartesian embed(Coordinate point) const;
    // No less than the Euclidean distance of two embedded points that are this far apart.
    double chord(double distance) const;
    // Holds every place on the line, embedded.
    Extent extent(const Line &line, Budget &budget) const;

private:
    Projection project_on_segment(const Line &line, Index segment, Coordinate point,
                                  Height height) const;

    double half_turn_;
    double radians_; // in a unit of the coordinates
};

} // namespace kdsp
