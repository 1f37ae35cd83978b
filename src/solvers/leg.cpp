#include "kdsp/solvers/leg.hpp"

#include "kdsp/paths/natural.hpp"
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

bool uses_all_paths(KdspMethod method) {
    return method == KDSP_EXACT || method == KDSP_FINDKSPD;
}

// The streams of a leg.
class Solver {
public:
    Solver(Trip &trip, const KdspQuery &query, Solution &solution)
        : trip_(trip), query_(query), solution_(solution), routes_(solution.routes),
          incumbent_(routes_, query.method == KDSP_EXACT), single_via_(trip),
          natural_(trip, query.local_optimality), simple_(trip) {}

    void run(double share) {
        trip_.budget.enforce(share);
        within_limits([this] { search(); });
        if (query_.method == KDSP_EXACT && solution_.status != KDSP_FINISHED)
            solution_.gap = incumbent_.gap();
        if (const auto count = std::size_t(query_.k); query_.fill && routes_.size() < count)
            fill(count, share);
    }

private:
    Candidates &via_paths() {
        return query_.local_optimality > 0 ? static_cast<Candidates &>(natural_) : single_via_;
    }

    void search() {
        if (query_.theta == 0 && trip_.graph.edges().overlap_is_cost()) {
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
            via_paths().defer_checks();
            extend_greedily(via_paths(), routes_, trip_.k);
            break;
        case KDSP_SSVP_DML:
            choose_best_set(via_paths(), incumbent_);
            break;
        case KDSP_FINDKSPD:
            find_kspd(simple_, single_via_, routes_);
            break;
        case KDSP_EXACT:
            solve_exactly(simple_, single_via_, incumbent_);
            break;
        }
    }

    void fill(std::size_t count, double share) {
        within_limits([&] {
            // Running out of memory may have left the ellipse half grown.
            if (solution_.status != KDSP_FINISHED)
                return;
            if (uses_all_paths(query_.method))
                simple_.has(count + 100);
            via_paths().has(SIZE_MAX);
        });
        trip_.budget.enforce(share * fill_share);
        within_limits([&] {
            fill_up(std::array<Candidates *, 2>{&via_paths(), &simple_}, routes_, count);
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
            if (failure.code != KDSP_OVER_LIMIT || !uses_all_paths(query_.method))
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
    NaturalPaths natural_;
    SimplePaths simple_;
};

} // namespace

double default_local_optimality(KdspMethod method) {
    return uses_all_paths(method) ? 0 : 0.2;
}

void check_method(const Network &network, const KdspQuery &query, std::size_t stops) {
    const auto refuse_if = [&](bool asked, const char *message) {
        if (asked && uses_all_paths(query.method))
            throw Failure{KDSP_UNSUPPORTED, message};
    };
    refuse_if(query.local_optimality > 0, "exact and findkspd cannot honour local_optimality");
    refuse_if(stops > 0, "exact and findkspd cannot honour via");
    refuse_if(!network.overlap_weights().empty(),
              "exact and findkspd cannot honour overlap_weight");
    refuse_if(network.turns() != nullptr && network.turns()->has_penalties(),
              "exact and findkspd cannot honour turn penalties");
}

Solution solve_leg(const TripEdges &edges, const Leg &leg, Workspace &workspace,
                   const KdspQuery &query, Budget &budget, double share) {
    budget.enforce(infinity);
    Solution solution;
    const TripGraph graph(edges, leg, budget);
    Trip trip(graph, workspace, query, budget);
    if (trip.ellipse.shortest_cost() == infinity)
        return solution;
    solution.shortest.emplace(graph, trip.ellipse.shortest_path());
    solution.routes.push_back(*solution.shortest);
    if (query.k > 1)
        Solver(trip, query, solution).run(share);
    budget.enforce(infinity);
    return solution;
}

} // namespace kdsp
