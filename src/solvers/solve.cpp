#include "kdsp/solvers/solve.hpp"

#include "kdsp/paths/simple_paths.hpp"
#include "kdsp/paths/single_via.hpp"
#include "kdsp/runtime/host.hpp"
#include "kdsp/search/flow.hpp"
#include "kdsp/solvers/exact.hpp"
#include "kdsp/solvers/fill.hpp"
#include "kdsp/solvers/findkspd.hpp"
#include "kdsp/solvers/greedy.hpp"
#include "kdsp/solvers/ssvp_dml.hpp"

namespace kdsp {
namespace {

// Filling may run this far past the limits, since it only begins when the search has ended.
constexpr double fill_share = 1.25;

// The two streams of a trip.
class Solver {
public:
    Solver(Trip &trip, const KdspQuery &query, Solution &solution)
        : trip_(trip), query_(query), solution_(solution), routes_(solution.routes),
          incumbent_(routes_, query.method == KDSP_EXACT), single_via_(trip), simple_(trip) {}

    void run() {
        trip_.budget.enforce(1);
        within_limits([this] { search(); });
        if (query_.method == KDSP_EXACT && solution_.status != KDSP_FINISHED)
            solution_.gap = incumbent_.gap();
        if (const auto count = std::size_t(query_.k); query_.fill && routes_.size() < count)
            fill(count);
    }

private:
    bool uses_all_paths() const {
        return query_.method == KDSP_EXACT || query_.method == KDSP_FINDKSPD;
    }

    void search() {
        if (query_.theta == 0) {
            // A flow tells at once how many disjoint routes there can be. Looking for one more
            // would go through every candidate.
            Flow flow(trip_.ellipse, infinity, trip_.k, trip_.budget);
            trip_.k = flow.units();
            if (query_.method == KDSP_EXACT && solve_disjoint(trip_, flow, incumbent_))
                return;
        }
        if (trip_.k == 1)
            return;
        switch (query_.method) {
        case KDSP_SSVP_GREEDY:
            extend_greedily(single_via_, routes_, trip_.k);
            break;
        case KDSP_SSVP_DML:
            choose_best_set(single_via_, incumbent_);
            break;
        case KDSP_FINDKSPD:
            find_kspd(simple_, single_via_, routes_);
            break;
        case KDSP_EXACT:
            solve_exactly(simple_, single_via_, incumbent_);
            break;
        }
    }

    void fill(std::size_t count) {
        within_limits([&] {
            // Running out of memory may have left the ellipse half grown.
            if (solution_.status != KDSP_FINISHED)
                return;
            if (uses_all_paths())
                simple_.has(count + 100);
            single_via_.has(SIZE_MAX);
        });
        trip_.budget.enforce(fill_share);
        within_limits([&] {
            fill_up(std::array<const Candidates *, 2>{&single_via_, &simple_}, routes_, count);
        });
    }

    // Runs `work`, and notes in the status if a limit ends it.
    template <class Work>
    void within_limits(Work work) {
        KdspStatus status = KDSP_FINISHED;
        try {
            work();
        } catch (const OutOfTime &) {
            status = KDSP_TIME_LIMIT;
        } catch (const Failure &failure) {
            if (failure.code != KDSP_OVER_LIMIT || !uses_all_paths())
                throw;
            status = KDSP_MEMORY_LIMIT;
        }
        if (solution_.status == KDSP_FINISHED)
            solution_.status = status;
    }

    Trip &trip_;
    const KdspQuery &query_;
    Solution &solution_;
    Routes &routes_;
    Incumbent incumbent_;
    SingleViaPaths single_via_;
    SimplePaths simple_;
};

// Orders the routes by cost, then by their edge ids.
void sort_routes(const Graph &graph, Routes &routes, Budget &budget) {
    const auto by_id = [&](Arc a, Arc b) {
        budget.spend_time();
        return std::pair(graph.edges()[a / 2].id, graph.head(a)) <
               std::pair(graph.edges()[b / 2].id, graph.head(b));
    };
    std::sort(routes.begin(), routes.end(), [&](const Route &a, const Route &b) {
        return a.cost != b.cost ? a.cost < b.cost
                                : std::lexicographical_compare(a.arcs.begin(), a.arcs.end(),
                                                               b.arcs.begin(), b.arcs.end(), by_id);
    });
}

} // namespace

Solution solve(const Graph &graph, Workspace &workspace, const KdspQuery &query) {
    Solution solution;
    const Vertex start = graph.find_vertex(query.start_vid);
    const Vertex end = graph.find_vertex(query.end_vid);
    if (start == none || end == none || start == end || query.k == 0)
        return solution;

    Budget budget(query.time_limit, query.step_limit);
    {
        Trip trip(graph, workspace, query, start, end, budget);
        if (trip.ellipse.shortest_cost() == infinity)
            return solution;
        solution.routes.emplace_back(graph, trip.ellipse.shortest_path());
        solution.shortest_cost = solution.routes[0].cost;
        if (query.k > 1)
            Solver(trip, query, solution).run();
    }
    budget.enforce(infinity);
    sort_routes(graph, solution.routes, budget);
    const Rules rules(graph, query, solution.shortest_cost, budget);
    solution.max_similarity =
        max_similarities(graph, rules, solution.routes, workspace.line_position, budget);
    return solution;
}

} // namespace kdsp
