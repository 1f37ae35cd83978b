#include "kdsp/disjoint/trip_lines.hpp"

namespace kdsp {

TripLines::TripLines(const TripEdges &edges, const Things &things, std::span<const CutMark> marks,
                     Budget &budget)
    : edges_(edges), things_(things), lines_(*edges.network().lines()), marks_(marks),
      budget_(budget), space_(lines_.system().half_turn) {
    for (const TripArcs::Piece &piece : edges.pieces())
        if (const Arc arc = edges.arc_of(piece); drawn_as(arc) == arc)
            pieces_[drawn_as(piece.whole)].push_back(arc);
}

void TripLines::require_line(Arc arc) const {
    if (const Line line = lines_.of_arc(edges_.whole(arc)); !is_usable(line))
        throw BadLine{{true, edges_.id(arc), line.fault, line.srid, lines_.system().srid}};
}

LinePart TripLines::part_of(Arc arc) const {
    const Passage passage =
        edges_.is_piece(arc)
            ? Passage{edges_.whole(arc), edges_.piece(arc).from, edges_.piece(arc).to}
            : Passage{arc, 0, 1};
    return LinePart::of(lines_.of_arc(passage.arc), passage, marks_);
}

std::span<const Coordinate> TripLines::points_of(Arc arc) {
    points_.clear();
    if (const LinePart part = part_of(arc); is_usable(part.line))
        space_.walk(part.line, part.from, part.to, budget_,
                    [this](Coordinate point) { points_.push_back(point); });
    return points_;
}

std::optional<Coordinate> TripLines::point_at(Place place) {
    for (const TripArcs::Piece &piece : edges_.pieces()) {
        budget_.spend();
        if (piece.head == place && edges_.is_cut(place)) {
            const LinePart part = part_of(edges_.arc_of(piece));
            return space_.point_at(part.line, part.is_against ? part.from : part.to);
        }
    }
    std::optional<Coordinate> found;
    const Network &network = edges_.network();
    for (const Side side : both_sides)
        if (!edges_.is_cut(place))
            network.for_each_arc(side, place, [&](Arc arc) {
                budget_.spend();
                if (found || !is_usable(lines_.of_arc(arc)))
                    return;
                const Line line = Orienter(network, budget_).from_source(arc);
                found = network.edges()[arc / 2].ends[line.source] == place ? line.front()
                                                                            : line.back();
            });
    return found;
}

void TripLines::for_each_around(const Box &box, double reach,
                                const std::function<void(Arc)> &visit) const {
    const auto visit_pieces = [&](Arc arc) {
        const auto cut = pieces_.empty() ? pieces_.end() : pieces_.find(arc);
        for (const Arc part : cut != pieces_.end() ? cut->second : std::span<const Arc>(&arc, 1))
            visit(part);
    };
    edges_.network().line_index()->tree().around(box, reach, std::ref(visit_pieces), budget_);
}

} // namespace kdsp
