#include "kdsp/geometry/drawing.hpp"

namespace kdsp {

KdspDrawing Drafter::draw(const Network &network, const Answer &answer, const KdspRoute &route,
                          Budget &budget) {
    const Lines &lines = *network.lines();
    for (std::size_t step = 0; step < route.length; ++step) {
        budget.spend();
        lines.prefetch(answer.passage(route, step).arc);
    }
    // Only the network's first SRID is known to be on the Earth.
    const auto space = [&] {
        return Space(srid_ == lines.system().srid ? lines.system().half_turn : 0);
    };

    KdspDrawing drawing{};
    drawing.line.has_z = drawing.line.has_m = true;
    step_lines_.clear();
    step_lines_.reserve(route.length);
    points_.clear();
    for (std::size_t step = 0; step < route.length; ++step) {
        const Passage passage = answer.passage(route, step);
        const Line line = lines.of_arc(passage.arc);
        if (!line.is_sound() || line.srid != srid_.value_or(line.srid)) {
            drawing.bad = {true, route.edges[step], line.fault, line.srid, srid_.value_or(0)};
            return drawing;
        }
        srid_ = drawing.line.srid = line.srid;
        drawing.line.has_z &= line.has_z;
        drawing.line.has_m &= line.has_m;
        add_step(space(), line, passage, budget);
    }

    Orienter orienter(network, budget);
    const Space known = space();
    for (std::size_t step = 0; step < route.length; ++step) {
        budget.spend();
        orient(network, known, step, orienter);
        if (step > 0)
            note_gap(network, known, step, budget);
    }
    join(drawing.line, budget);
    drawing.gaps = gaps_.data();
    drawing.gap_count = gaps_.size();
    return drawing;
}

LinePart LinePart::of(Line line, const Passage &passage, std::span<const CutMark> marks) {
    // Null for an end of the arc.
    const auto find_mark = [&](double share) -> const CutMark * {
        if (share == 0 || share == 1)
            return nullptr;
        const auto mark = std::lower_bound(marks.begin(), marks.end(),
                                           CutMark{passage.arc, share, false, line_start});
        assert(mark != marks.end() && mark->arc == passage.arc && mark->share == share);
        return &*mark;
    };
    const bool is_against = passage.arc % 2 != line.source;
    const CutMark *from = find_mark(is_against ? passage.to : passage.from);
    const CutMark *to = find_mark(is_against ? passage.from : passage.to);
    const CutMark *either = from != nullptr ? from : to;
    line.is_turned = either != nullptr && either->is_turned;
    return {line, from != nullptr ? from->position : line_start,
            to != nullptr ? to->position : end_of(line), either != nullptr, is_against};
}

void Drafter::add_step(const Space &space, const Line &line, const Passage &passage,
                       Budget &budget) {
    const LinePart part = LinePart::of(line, passage, marks_);
    const std::size_t first = points_.size();
    space.walk(part.line, part.from, part.to, budget,
               [this](Coordinate point) { points_.push_back(point); });
    step_lines_.push_back(
        {passage.arc, first, points_.size() - first, part.is_cut, line.has_z, part.is_against});
}

// In the order of travel.
Tips Drafter::tips_of(const StepLine &drawn) const {
    const std::size_t last = drawn.first + drawn.count - 1;
    return {{points_[drawn.is_against ? last : drawn.first],
             points_[drawn.is_against ? drawn.first : last]},
            drawn.has_z};
}

// By the route's own lines before and after it, and failing those by the network's.
void Drafter::orient(const Network &network, const Space &space, std::size_t step,
                     Orienter &orienter) {
    StepLine &drawn = step_lines_[step];
    if (drawn.is_cut)
        return;
    const auto neighbour = [&](std::size_t other) -> std::optional<Tips> {
        if (other >= step_lines_.size() ||
            (!step_lines_[other].is_cut && network.edges()[step_lines_[other].arc / 2].ends ==
                                               network.edges()[drawn.arc / 2].ends))
            return {};
        return tips_of(step_lines_[other]);
    };
    const Neighbours neighbours{neighbour(step - 1), neighbour(step + 1)};
    drawn.is_against ^= neighbours[0] || neighbours[1]
                            ? fits_better_turned(space, tips_of(drawn), neighbours)
                            : orienter.from_source(drawn.arc).is_turned;
}

// A topology built with a tolerance leaves small gaps. One longer than both lines is a fault.
void Drafter::note_gap(const Network &network, const Space &space, std::size_t step,
                       Budget &budget) {
    KdspGap gap{{},
                space.distance(tips_of(step_lines_[step - 1]).points[1],
                               tips_of(step_lines_[step]).points[0])};
    if (gap.width == 0)
        return;
    double lengths = 0;
    for (const Side side : both_sides) {
        const Arc arc = step_lines_[step - 1 + side].arc;
        const Line line = network.lines()->of_arc(arc);
        lengths += space.length(line, line_start, end_of(line), Height::ignored, budget);
        gap.edges[side] = network.edges()[arc / 2].id;
    }
    if (gap.width <= lengths)
        return;
    budget.spend(gaps_.size());
    if (std::ranges::none_of(gaps_, [&](const KdspGap &known) {
            return std::ranges::equal(known.edges, gap.edges);
        }))
        gaps_.push_back(gap);
}

void Drafter::join(KdspLine &line, Budget &budget) {
    pen_.begin(line);
    for (const StepLine &drawn : step_lines_)
        for (std::size_t at = 0; at < drawn.count; ++at) {
            budget.spend();
            pen_.add(points_[drawn.first + (drawn.is_against ? drawn.count - 1 - at : at)]);
        }
    line = pen_.finish();
}

} // namespace kdsp
