// Finds the sound lines of open edges, and knows what is wrong with others.
#pragma once

#include "kdsp/graph/roads.hpp"
#include "kdsp/lines/box_tree.hpp"

namespace kdsp {

class LineIndex {
public:
    LineIndex() = default;
    LineIndex(const Roads &roads, const Lines &lines, Budget &budget);

    const KdspLinesInfo &info() const { return info_; }
    // Its items are the arcs that stand for the lines.
    const BoxTree &tree() const { return tree_; }

    // A graph with foreign lines is never stored.
    auto fields() {
        KdspBadLine &bad = info_.first_broken;
        return std::tie(tree_, info_.snappable, info_.width, info_.broken, bad.exists, bad.edge,
                        bad.fault, bad.srid, bad.other_srid);
    }

private:
    BoxTree::Leaves survey(const Roads &roads, const Lines &lines, Budget &budget);

    BoxTree tree_;
    KdspLinesInfo info_{};
};

} // namespace kdsp
