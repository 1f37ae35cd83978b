// Behind the C interface: what a KdspGraph holds.
#pragma once

#include "kdsp/disjoint/sharing.hpp"
#include "kdsp/geometry/drawing.hpp"
#include "kdsp/geometry/points.hpp"
#include "kdsp/network/builder.hpp"
#include "kdsp/runtime/guarded.hpp"
#include "kdsp/search/workspace.hpp"
#include "kdsp/stored/format.hpp"

#include <optional>

struct KdspGraph {
    explicit KdspGraph(bool directed) : builder(directed) {}

    // Runs `work` with its memory booked to this graph.
    template <class Work>
    KdspCode run(Work work) noexcept {
        const kdsp::Account account(bytes);
        return kdsp::guarded(work);
    }

    void forget_answer() {
        answer = {};
        drafter = kdsp::Drafter();
        sharing = {};
    }
    void solve_points(const KdspQuery &query, KdspPointTrip &trip,
                      const kdsp::SolveBetween &solve) {
        kdsp::Vector<kdsp::CutMark> marks;
        answer = kdsp::solve_points(*network, workspace, query, trip, solve, marks);
        drafter = kdsp::Drafter(std::move(marks));
    }

    std::size_t bytes = sizeof(KdspGraph);
    kdsp::NetworkBuilder builder;
    std::optional<kdsp::Network> network;
    kdsp::Provenance stored; // of the value that it was loaded from
    bool is_prepared = false;
    kdsp::Workspace workspace;
    kdsp::Answer answer;
    // For that answer:
    kdsp::Drafter drafter;
    kdsp::Sharing sharing;
};

namespace kdsp {

// Makes a finished graph of what `load` returns, or none.
template <class Load>
KdspCode create_loaded(KdspGraph **graph, Load load) noexcept {
    KdspCode code = kdsp_core_create(false, graph);
    if (code == KDSP_OK)
        code = (*graph)->run([&] {
            Loaded loaded = load();
            (*graph)->network = std::move(loaded.network);
            (*graph)->stored = loaded.stored;
            (*graph)->is_prepared = loaded.stored.format > 1;
        });
    if (code != KDSP_OK)
        kdsp_core_free(std::exchange(*graph, nullptr));
    return code;
}

} // namespace kdsp
