// Where a trip's arcs, pieces and places lie on the map.
#pragma once

#include "kdsp/disjoint/things.hpp"
#include "kdsp/geometry/drawing.hpp"

namespace kdsp {

// Thrown for a line that is needed, but broken or of another SRID.
struct BadLine : KdspBadLine {};

class TripLines {
public:
    // The network's lines are indexed. The marks are those of the trip's cuts.
    TripLines(const TripEdges &edges, const Things &things, std::span<const CutMark> marks,
              Budget &budget);

    const TripEdges &edges() const { return edges_; }
    const Space &space() const { return space_; }
    // The same for all arcs that have one line.
    Arc drawn_as(Arc arc) const {
        return edges_.is_piece(arc)          ? 2 * things_.of_edge(arc)
               : lines_.stands_for_line(arc) ? arc
                                             : arc ^ 1;
    }
    void require_line(Arc arc) const;
    // In either order, and none if it has no line. They last until the next call.
    std::span<const Coordinate> points_of(Arc arc);
    // Nothing if no line ends there.
    std::optional<Coordinate> point_at(Place place);

    // Visits an arc for each line that may come within a Cartesian distance of a box.
    void for_each_around(const Box &box, double reach, const std::function<void(Arc)> &visit) const;

private:
    bool is_usable(const Line &line) const {
        return line.is_sound() && line.srid == lines_.system().srid;
    }
    LinePart part_of(Arc arc) const;

    const TripEdges &edges_;
    const Things &things_;
    const Lines &lines_;
    std::span<const CutMark> marks_;
    Budget &budget_;
    Space space_;
    HashMap<Arc, Vector<Arc>> pieces_; // as they are drawn, by the same of their whole
    Array<Coordinate> points_;
};

} // namespace kdsp
