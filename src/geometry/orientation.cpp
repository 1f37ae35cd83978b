#include "kdsp/geometry/orientation.hpp"

namespace kdsp {
namespace {

// From a point to the nearer tip of a neighbour. Mostly they are the same, which takes no
// measuring.
double misfit(const Space &space, Coordinate point, const std::optional<Tips> &neighbour,
              bool with_z) {
    if (!neighbour)
        return 0;
    const Height height{with_z && neighbour->has_z};
    for (const Coordinate &tip : neighbour->points)
        if (tip.x == point.x && tip.y == point.y && (height == Height::ignored || tip.z == point.z))
            return 0;
    return std::min(space.distance(point, neighbour->points[0], height),
                    space.distance(point, neighbour->points[1], height));
}

} // namespace

bool fits_better_turned(const Space &space, const Tips &line, const Neighbours &neighbours) {
    const auto total = [&](Side first, bool with_z) {
        return misfit(space, line.points[first], neighbours[0], with_z) +
               misfit(space, line.points[opposite(first)], neighbours[1], with_z);
    };
    if (total(forward, line.has_z) == 0)
        return false;
    const double as_drawn = total(forward, false);
    const double turned = total(backward, false);
    return turned != as_drawn ? turned < as_drawn
                              : total(backward, line.has_z) < total(forward, line.has_z);
}

Line Orienter::from_source(Arc arc) {
    const Edge &edge = network_.edges()[arc / 2];
    if (edge.is_loop())
        return network_.lines()->of_arc(arc);
    if (edge.ends != ends_) {
        ends_ = edge.ends;
        neighbours_ = {tips_at(ends_[0]), tips_at(ends_[1])};
        if (!neighbours_[0] && !neighbours_[1] && !network_.lines()->is_storable())
            consult_closed_rows();
    }
    Line line = network_.lines()->of_arc(arc);
    line.is_turned =
        fits_better_turned(Space(network_.lines()->system().half_turn), Tips::of(line),
                           {neighbours_[line.source], neighbours_[opposite(line.source)]});
    return line;
}

// Of the first sound line there that does not join the same two vertices.
std::optional<Tips> Orienter::tips_at(Vertex vertex) {
    std::optional<Tips> found;
    for (const Side side : both_sides)
        network_.for_each_arc(side, vertex, [&](Arc arc) {
            budget_.spend();
            if (found || network_.edges()[arc / 2].ends == ends_)
                return;
            if (const Line line = network_.lines()->of_arc(arc); line.is_sound())
                found = Tips::of(line);
        });
    return found;
}

void Orienter::consult_closed_rows() {
    for (Index row = 0; row < network_.edges().size(); ++row) {
        budget_.spend();
        const Ends &ends = network_.edges()[row].ends;
        for (const Side end : both_sides) {
            if (neighbours_[end] || ends == ends_ ||
                (ends[0] != ends_[end] && ends[1] != ends_[end]))
                continue;
            if (const Line line = network_.lines()->of_row(row); line.is_sound())
                neighbours_[end] = Tips::of(line);
        }
    }
}

} // namespace kdsp
