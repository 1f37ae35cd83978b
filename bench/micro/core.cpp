// The core's hot loops, timed through its C interface on square grids of the given side.
#include "subject.hpp"

#include <benchmark/benchmark.h>
#include <utility>

using namespace oracle;

namespace {

void time_per_row(benchmark::State &state, const Case &input, const auto &work) {
    while (state.KeepRunning())
        work();
    state.SetItemsProcessed(state.iterations() * std::int64_t(input.rows.size()));
}

void build(benchmark::State &state, std::int64_t id_spacing) {
    Case input = grid(int(state.range(0)));
    for (KdspEdge &row : input.rows) {
        row.source *= id_spacing;
        row.target *= id_spacing;
    }
    time_per_row(state, input, [&] { const Subject graph(input); });
}

void load(benchmark::State &state) {
    const Case input = grid(int(state.range(0)));
    const Bytes stored = Subject(input).store();
    time_per_row(state, input, [&] { const Subject graph(stored); });
}

void search(benchmark::State &state, KdspMethod method, int k, double theta) {
    Case input = grid(int(state.range(0)));
    input.query.method = method;
    input.query.k = k;
    input.query.theta = theta;
    Subject graph(input);
    time_per_row(state, input, [&] {
        // The trip turns round each time, so that no tree is reused.
        std::swap(input.query.start_vid, input.query.end_vid);
        benchmark::DoNotOptimize(graph.solve(input.query));
    });
}

BENCHMARK_CAPTURE(build, dense_ids, 1)->Arg(500);
BENCHMARK_CAPTURE(build, sparse_ids, 1'000'000'007)->Arg(500);
BENCHMARK(load)->Arg(500);
BENCHMARK_CAPTURE(search, shortest_path, KDSP_SSVP_GREEDY, 1, 0.5)->Arg(500);
BENCHMARK_CAPTURE(search, two_trees, KDSP_SSVP_GREEDY, 2, 1)->Arg(500);
BENCHMARK_CAPTURE(search, single_via_candidates, KDSP_SSVP_GREEDY, 20, 0.2)->Arg(100);
BENCHMARK_CAPTURE(search, simple_path_candidates, KDSP_FINDKSPD, 200, 1)->Arg(100);
BENCHMARK_CAPTURE(search, set_search, KDSP_SSVP_DML, 5, 0.3)->Arg(100);
BENCHMARK_CAPTURE(search, next_dissimilar_route, KDSP_FINDKSPD, 3, 0.5)->Arg(50);
BENCHMARK_CAPTURE(search, exact_pair, KDSP_EXACT, 2, 0.5)->Arg(20);
BENCHMARK_CAPTURE(search, disjoint_routes, KDSP_EXACT, 2, 0)->Arg(500);

} // namespace
