#include "kdsp/disjoint/solve_disjoint.hpp"

#include "kdsp/disjoint/branching.hpp"
#include "kdsp/disjoint/negotiation.hpp"
#include "kdsp/runtime/host.hpp"
#include "kdsp/runtime/tolerances.hpp"

#include <cmath>

namespace kdsp {
namespace {

// For proving the cost of a set that is only a step on the way.
constexpr std::uint64_t hasty_steps = 1'000'000;
// Of the time, where routes are still to be moved apart.
constexpr double exposure_share = 0.5;

// The search for one number of routes.
class SetSearch {
public:
    SetSearch(HubTrip &trip, Index k, bool is_strict) : trip_(trip), k_(k), best_(trip, is_strict) {
        best_.offer(Paths(k, *trip.shortest));
    }

    const Paths &paths() const { return apart_.empty() ? best_.paths() : apart_; }
    Price bound() const {
        const Price least =
            branching_ ? branching_->bound() : Price{0, k_ * trip_.shortest->route.cost};
        return least < best_.ceiling() ? least : best_.price();
    }

    // In haste it stops soon after the exposure is proven.
    void prove(bool is_hasty) {
        if (!branching_)
            begin();
        std::uint64_t last = Budget::any_steps;
        while (!branching_->is_done() && trip_.budget.spent() < last) {
            if (is_hasty && bound().exposure == best_.price().exposure)
                last = std::min(last, trip_.budget.spent() + hasty_steps);
            branching_->step();
        }
    }

    void move_apart(Closeness &closeness) {
        apart_ = Paths(best_.paths());
        if (!apart_.empty())
            kdsp::move_apart(trip_, closeness, apart_);
    }

    // Frees the memory of a search that has run out of it.
    void give_up() {
        if (branching_)
            branching_->drop_routes();
    }

private:
    void begin() {
        trip_.charge_for_existing();
        ExposureFlow flow =
            find_flow(trip_.flow_graph(), trip_.things, trip_.tolls, k_, trip_.budget);
        branching_.emplace(trip_, k_, flow, best_);
        Paths paths;
        for (Vector<Arc> &arcs : flow.paths)
            paths.emplace_back(trip_.graph.graph(), std::move(arcs), trip_.things, trip_.budget);
        best_.offer(paths);
        // Each takes the best legal way that the others leave it: first those that need one.
        std::stable_partition(paths.begin(), paths.end(),
                              [this](const Path &path) { return !trip_.admits(path); });
        for (Index route = 0; route < k_ && !branching_->is_done(); ++route) {
            trip_.charge(trip_.charges_for(trip_.occupancy_of(paths, only(route)), route));
            paths[route] = trip_.search.find(trip_.tolls).value_or(*trip_.shortest);
            best_.offer(paths);
        }
    }

    HubTrip &trip_;
    Index k_;
    BestSet best_;
    std::optional<Branching> branching_;
    Paths apart_;
};

class DisjointSolver {
public:
    DisjointSolver(HubTrip &trip, Closeness *closeness) : trip_(trip), closeness_(closeness) {}

    void find_least_exposed(Index k) {
        SetSearch search(trip_, k, false);
        run(search, false);
        keep(search);
    }

    // One more at a time, so that a stopped search has the most that it has found.
    void find_most_unexposed(Index k) {
        std::array<std::optional<SetSearch>, 2> searches;
        for (Index count = 1; count <= k && status_ == KDSP_FINISHED; ++count) {
            SetSearch &search = searches[count % 2].emplace(trip_, count, true);
            run(search, count < k);
            if (!search.paths().empty() && keeps_apart(search.paths())) {
                keep(search);
                continue;
            }
            if (count > 1 && closeness_ == nullptr && status_ == KDSP_FINISHED) {
                run(*searches[(count - 1) % 2], false);
                keep(*searches[(count - 1) % 2]);
            }
            return;
        }
    }

    Paths &paths() { return paths_; }
    KdspStatus status() const { return status_; }
    double gap() {
        const Price price = trip_.price_of(paths_);
        if (price.exposure > bound_.exposure || !keeps_apart(paths_))
            return NAN;
        const double least =
            std::max(bound_.cost, double(paths_.size()) * trip_.shortest->route.cost);
        return price.cost * (1 - rounding) <= least ? 0 : price.cost / least - 1;
    }

private:
    void run(SetSearch &search, bool is_hasty) {
        if (closeness_ == nullptr)
            return within_limits(search, [&] { search.prove(is_hasty); });
        within_limits(search, [&] {
            if (!trip_.budget.attempt_share(exposure_share, [&] { search.prove(true); }))
                status_ = KDSP_TIME_LIMIT;
        });
        within_limits(search, [&] { search.move_apart(*closeness_); });
    }

    template <class Work>
    void within_limits(SetSearch &search, Work work) {
        trip_.budget.enforce(1);
        try {
            work();
        } catch (const OutOfTime &) {
            status_ = KDSP_TIME_LIMIT;
        } catch (const Failure &failure) {
            if (failure.code != KDSP_OVER_LIMIT)
                throw;
            search.give_up();
            status_ = KDSP_MEMORY_LIMIT;
        }
        trip_.budget.enforce(infinity);
    }

    void keep(const SetSearch &search) {
        paths_ = search.paths();
        bound_ = search.bound();
    }

    bool keeps_apart(const Paths &paths) {
        for (Index route = 0; closeness_ != nullptr && route < paths.size(); ++route)
            if (!close_parts_of(trip_, *closeness_, paths, route).empty())
                return false;
        return true;
    }

    HubTrip &trip_;
    Closeness *closeness_;
    Paths paths_;
    Price bound_;
    KdspStatus status_ = KDSP_FINISHED;
};

} // namespace

Answer solve_disjoint(const Network &network, Workspace &workspace, const KdspQuery &query,
                      const KdspDisjoint &asked, const Waypoints &given, bool draws,
                      Sharing &sharing) try {
    sharing = {};
    Vector<Waypoint> waypoints(given.places.begin(), given.places.end());
    std::erase(waypoints, Waypoint{});
    if (query.k == 0)
        return {};
    if (given.places[0] == Waypoint{} || waypoints.size() == 1)
        return Answer::without_route(0);
    if (std::ranges::adjacent_find(waypoints, std::not_equal_to{}) == waypoints.end())
        return {};

    Budget budget(query.time_limit, query.step_limit);
    const TripEdges edges(network, waypoints, given.avoided, budget);
    std::optional<TripEdges> without_turns;
    if (edges.turns() != nullptr)
        without_turns.emplace(network, waypoints, given.avoided, budget, TripEdges::any_turn);
    HubTrip trip(edges, without_turns ? &*without_turns : nullptr, query, asked,
                 given.places.size() > 2, workspace, budget);
    if (!trip.shortest)
        return Answer::without_route(0);
    std::optional<TripLines> lines;
    std::optional<Closeness> closeness;
    if (draws || asked.apart > 0)
        lines.emplace(edges, trip.things, given.marks, budget);
    if (asked.apart > 0)
        closeness.emplace(*lines, trip.things, asked, budget);

    DisjointSolver solver(trip, closeness ? &*closeness : nullptr);
    if (asked.strict)
        solver.find_most_unexposed(Index(query.k));
    else
        solver.find_least_exposed(Index(query.k));
    Solution solution{{}, trip.shortest->route, solver.status()};
    Paths &paths = solver.paths();
    solution.gap = solver.gap();
    std::ranges::sort(paths, [&](const Path &a, const Path &b) {
        return is_listed_before(edges, a.route, b.route, budget);
    });
    sharing = {trip, paths, asked.risks, closeness ? &*closeness : nullptr,
               draws ? &*lines : nullptr};
    for (Path &path : paths)
        solution.routes.push_back(std::move(path.route));
    return {edges, std::move(solution), query, workspace, budget};
} catch (const BadLine &bad) {
    sharing = Sharing({bad, 0, nullptr, false});
    return {};
}

} // namespace kdsp
