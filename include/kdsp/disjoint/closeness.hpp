// Where routes come within `apart` of each other on the map, outside the zones round their ends.
//
// A line is measured as straight *segments* in Cartesian space. On the Earth those are chords, and
// so short that they leave the line by a small share of `apart` at most.
#pragma once

#include "kdsp/disjoint/trip_lines.hpp"
#include "kdsp/lines/box_tree.hpp"

namespace kdsp {

class Closeness {
public:
    struct Neighbour {
        Thing edge;
        double close_length; // of that edge, and no less than the true one
    };
    struct ClosePart {
        Thing edge;
        Coordinate from, to;
        double length;
    };

    Closeness(TripLines &lines, const Things &things, const KdspDisjoint &asked, Budget &budget);

    double apart() const { return apart_; }
    // Outside the end zones.
    double length_of(Arc arc) { return shape_of(arc).length; }
    // The edges that come close to an arc, its own included. It finds them once.
    std::span<const Neighbour> neighbours_of(Arc arc);
    // Exactly, of the arcs that a route has, each once. It throws BadLine for a line that it lacks.
    Vector<ClosePart> close_parts(std::span<const Arc> route, std::span<const Arc> others);

private:
    struct Segment {
        std::array<Coordinate, 2> ends;
        std::array<Cartesian, 2> tips;

        Extent extent() const;
        double length() const;
    };
    // An arc's segments outside the end zones.
    struct Shape {
        Index first, last;
        Box box;
        double length;
    };
    // Shares of the way along a segment.
    struct Interval {
        double from, to;
    };

    static Interval near_segment(const Segment &segment, const Segment &other, double reach);
    static Interval near_point(const Cartesian &offset, const Cartesian &step, double reach);
    Segment part_of(const Segment &segment, Interval interval) const;
    void unite_intervals();
    Shape shape_of(Arc arc);
    void add_chords(Coordinate from, Coordinate to);
    void add_outside_zones(const Segment &segment);
    double close_length(Shape shape, Shape other);

    TripLines &lines_;
    const Things &things_;
    const Space &space_;
    Budget &budget_;
    double apart_;
    double reach_; // that as a chord
    double zone_;  // likewise
    Vector<Cartesian> centres_;
    BoxTree zones_; // of those
    Array<Segment> segments_;
    HashMap<Arc, Shape> shapes_;
    HashMap<Arc, Vector<Neighbour>> neighbours_;
    Array<Interval> intervals_;
};

} // namespace kdsp
