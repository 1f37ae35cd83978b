// The simple single-via paths (the paper's Section 5.1), by rising cost: its Function 1,
// NextSSVPByLength (Section 5.2). examine() tests whether a path is simple, and repair() makes it
// so.
//
// A via's path is the shortest path to it and the shortest path on from it. Where those two
// halves meet, it is repaired: one half is kept and the other found again around it, whichever
// way is cheaper, and the first half is kept on a tie.
#pragma once

#include "kdsp/paths/candidates.hpp"
#include "kdsp/paths/obstacles.hpp"
#include "kdsp/paths/tree_runs.hpp"

namespace kdsp {

class SingleViaPaths final : public Candidates {
public:
    // A repair is hard once its search has taken `patience` nodes. That affects time and ties.
    explicit SingleViaPaths(Trip &trip, Index patience = 256);

private:
    enum class Shape : std::uint8_t { unknown, simple, looped };

    // What is known of a via's half on one side.
    struct ViaHalf {
        double bound; // on the cost of the repair that keeps this half; its cost once found
        float
            nearest; // under the least distance from the half to the other root; negative at first
        Index repair;
        Node kept_by; // a via whose half is known to pass here
    };
    using Via = std::array<ViaHalf, 2>;
    // The half of `tip`, the steps from there, then the other half of where they end.
    struct ViaPath {
        Node tip;
        Index first_step;
        Index last_step; // exclusive
        Side side;
        bool queued;
    };
    class KeptHalf;

    double next_cost() const override;
    void step() override;
    Vector<Arc> trace(Index origin) const override;
    void lay_out(Index origin, Array<Run> &runs) override;

    ViaHalf &via_half(Side side, Node node) { return vias_[node][side]; }
    void add_vias();
    void examine(Node via);
    void repair(Node via, double key);
    void search_repair(Node via, double key);
    void learn_from(Side side, Node via);
    void record_repair(Side side, Node via, Node join, double cost);
    void queue_path(Index path, double cost);
    bool is_off_routes(Node via) const;
    Node join_of(const ViaPath &path) const;

    const Ellipse &ellipse_;
    Budget &budget_;
    std::array<Detour, 2> detours_;
    std::array<Obstacles, 2> obstacles_;
    TreeRuns tree_runs_;
    Index patience_;
    std::array<std::size_t, 2> hard_work_{}; // nodes taken by hard repairs since learn_from()
    Array<Via> vias_;
    Array<Shape> shapes_;
    Node next_via_ = 0; // the first not yet examined
    Heap queue_;        // vias that wait for repair, and finished paths
    Array<ViaPath> paths_;
    Array<Detour::Step> steps_;
    Array<Node> scratch_nodes_;
    std::array<std::size_t, 2> lessons_{}; // calls of learn_from() since the ellipse last grew
};

} // namespace kdsp
