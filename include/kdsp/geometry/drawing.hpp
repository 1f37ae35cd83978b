// From the routes of an answer to their lines: cut, turned the way of travel, and joined.
#pragma once

#include "kdsp/geometry/orientation.hpp"
#include "kdsp/geometry/snap.hpp"
#include "kdsp/lines/pen.hpp"
#include "kdsp/solvers/answer.hpp"

namespace kdsp {

// What a passage covers of its arc's line.
struct LinePart {
    Line line; // turned as its cuts were made, if it has any
    LinePosition from, to;
    bool is_cut;
    bool is_against; // whether it runs against the travel

    // The marks ascend.
    static LinePart of(Line line, const Passage &passage, std::span<const CutMark> marks);
};

// It serves one answer, whose lines must all have one SRID.
class Drafter {
public:
    // The marks of the answer's cuts, ascending.
    explicit Drafter(Vector<CutMark> marks = {}) : marks_(std::move(marks)) {}

    // The result points into this object.
    KdspDrawing draw(const Network &network, const Answer &answer, const KdspRoute &route,
                     Budget &budget);

private:
    // The line of one step of the route.
    struct StepLine {
        Arc arc;
        std::size_t first; // in points_
        std::size_t count;
        bool is_cut;
        bool has_z;
        bool is_against; // whether its points are in the opposite order to travel
    };

    void add_step(const Space &space, const Line &line, const Passage &passage, Budget &budget);
    Tips tips_of(const StepLine &drawn) const;
    void orient(const Network &network, const Space &space, std::size_t step, Orienter &orienter);
    void note_gap(const Network &network, const Space &space, std::size_t step, Budget &budget);
    void join(KdspLine &line, Budget &budget);

    Vector<CutMark> marks_;
    std::optional<std::int32_t> srid_;
    Array<StepLine> step_lines_;
    Array<Coordinate> points_;
    Pen pen_;
    Vector<KdspGap> gaps_;
};

} // namespace kdsp
