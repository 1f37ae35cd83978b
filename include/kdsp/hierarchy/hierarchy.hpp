// A customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016) over a network's
// vertices. Between any two of them, some path of shortcuts that first rises in rank and then falls
// is as short as the shortest path, in lengths.
#pragma once

#include "kdsp/hierarchy/lengths.hpp"

namespace kdsp {

using Rank = Index;

struct Hierarchy {
    struct Shortcut {
        Rank higher;
        Length length;
    };
    struct Level {
        Rank parent;              // all shortcuts lead to ancestors; `none` at a root
        std::array<Index, 2> end; // of its lists, which begin where those of the next rank end
    };

    // There can be ranks without shortcuts, if those would be too many.
    bool has_shortcuts() const { return !levels.empty(); }
    // Those that leave (forward) or enter (backward) a rank.
    std::span<const Shortcut> shortcuts(Side side, Rank rank) const {
        return {lists[side].data() + levels[rank + 1].end[side],
                lists[side].data() + levels[rank].end[side]};
    }

    auto fields() { return std::tie(ranks, levels, lists, ruler); }

    ConstArray<Rank> ranks;   // by vertex. The rest follows from these and the network.
    ConstArray<Level> levels; // by rank, and one more
    std::array<ConstArray<Shortcut>, 2> lists;
    Ruler ruler;
};

} // namespace kdsp
