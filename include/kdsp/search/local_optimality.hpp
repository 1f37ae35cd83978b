// Tests exactly whether every short subpath of a via's route is a shortest path: whether no cheaper
// way between its two ends leaves the route legal.
//
// Both halves of the route are shortest paths, so a subpath with a shortcut spans the via's whole
// plateau, and an arc more at each end. Any such shortcut gives a cheaper route, and so lies inside
// the ellipse. With these costs, and a plateau from b to the via:
//
//     start --2-- a --1-- b ==3== via --1-- c --4-- end
//
// start to via is a shortest path, and so is b to end. The least subpath that can fail is a to c,
// at 5. A reach of 4 leaves nothing to test. A reach of 7 leaves one longest subpath, start to c,
// and if that is a shortest path, so are all that it holds.
#pragma once

#include "kdsp/search/ellipse.hpp"

namespace kdsp {

class LocalOptimality {
public:
    // For the subpaths that cost at most `reach`.
    LocalOptimality(const Ellipse &ellipse, double reach, Budget &budget)
        : ellipse_(ellipse), budget_(budget), reach_(reach) {}

    // The via must be the last node of its plateau, and the ellipse must cover its route.
    bool holds(Node via);
    // A quick test that finds most failures: whether one of the trees shows a shortcut.
    bool fails_by_trees(Node via) const;

private:
    // A node of the route.
    struct Mark {
        double cost; // from the start
        Node node;
        Arc arc; // that leads here
    };
    // Positions in route_.
    struct Subpath {
        Index first;
        Index last;
    };
    struct Targets {
        double least_total; // of a route that goes on from one of them
        double highest;     // of their targets
    };
    struct ShortcutLabel {
        double cost;   // from the start, by the route as far as the subpath
        double target; // arriving here at less than this is a shortcut
        Node parent;
        Index stamp;
    };
    // A way that a search has found. The routes near one often fail on the same.
    struct Shortcut {
        Node first;
        Node last;
        double cost;
    };
    enum class Finding : std::uint8_t { nothing, shortcut, short_shortcut };

    bool tree_cuts_short(Side side, Node via, Node beyond) const;
    bool is_place(Node node) const;
    bool lay_out(Node via);
    bool can_end_subpath(Index position) const;
    bool is_short(Subpath subpath) const;
    bool small_subpaths_hold();
    bool longest_subpaths_hold();
    Finding find_shortcut(Subpath subpath);
    Finding remember_shortcuts(Node last);
    bool rules_out(const Shortcut &shortcut) const;
    Index position_of(Node node) const;
    double clear_gain(double total) const;
    Targets set_targets(Subpath subpath, double margin);
    double extra_cost(Vertex vertex, Index position) const;
    ShortcutLabel &label(Node node);

    const Ellipse &ellipse_;
    Budget &budget_;
    double reach_;
    double total_ = 0;  // the route's cost
    Array<Mark> route_; // as far around the plateau as a subpath can reach
    Subpath least_{};   // every subpath with a shortcut begins no later and ends no earlier
    Array<Subpath> subpaths_;
    Array<Subpath> ranges_; // of subpaths_, both ends included
    Array<ShortcutLabel> labels_;
    Array<Index> positions_; // by node: where it was last in route_
    Array<Shortcut> shortcuts_;
    Index stamp_ = 0;
    Heap queue_;
};

} // namespace kdsp
