#include "kdsp/lines/line_index.hpp"

#include <tuple>

namespace kdsp {

// Reads each line once, in the order of the rows: for its box, and for what is wrong with it.
BoxTree::Leaves LineIndex::survey(const Roads &roads, const Lines &lines, Budget &budget) {
    const Space space(lines.system().half_turn);
    BoxTree::Leaves leaves;
    Index last_broken = none;
    for (Arc arc = 0; arc < 2 * roads.edges().size(); ++arc) {
        budget.spend();
        const Edge &edge = roads.edges()[arc / 2];
        if (!lines.stands_for_line(arc) || !edge.is_open())
            continue;
        const Line line = lines.of_arc(arc);
        const KdspBadLine bad{true, edge.id, line.fault, line.srid, lines.system().srid};
        if (line.is_sound() && line.srid != lines.system().srid && !info_.foreign.exists)
            info_.foreign = bad;
        if (line.is_sound()) {
            leaves.add(arc, space.extent(line, budget), line[line.count / 2]);
            info_.snappable += line.can_snap ? 1 : 0;
        }
        if (line.is_sound() || !line.can_snap)
            continue;
        KdspBadLine &first = info_.first_broken;
        if (!first.exists || std::tie(bad.edge, bad.fault) < std::tie(first.edge, first.fault))
            first = bad;
        info_.broken += std::exchange(last_broken, arc / 2) != arc / 2 ? 1 : 0;
    }
    return leaves;
}

LineIndex::LineIndex(const Roads &roads, const Lines &lines, Budget &budget) {
    const auto is_before = [&](Arc a, Arc b) {
        const Edge &one = roads.edges()[a / 2];
        const Edge &other = roads.edges()[b / 2];
        return std::tie(one.ends, one.id, a) < std::tie(other.ends, other.id, b);
    };
    tree_ = BoxTree(survey(roads, lines, budget), is_before, budget);
    info_.width = tree_.width();
}

} // namespace kdsp
