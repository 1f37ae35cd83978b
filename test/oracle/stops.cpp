#include "stops.hpp"

#include <algorithm>

namespace oracle {
namespace {

// A route does not say where it stops, and may pass a waypoint more than once. These are all the
// ways to read it in which it turns back only at stops.
std::vector<Walk> readings(const Trial &trial, const Path &path) {
    const std::vector<int> vertices = trial.network.vertices_of(path);
    std::vector<Walk> walks(vertices[0] == trial.waypoints[0] ? 1 : 0, Walk(path));
    for (Walk &walk : walks)
        walk.stops = {0};
    for (const int waypoint : std::span(trial.waypoints).subspan(1)) {
        std::vector<Walk> longer;
        for (const Walk &walk : walks)
            for (std::size_t at = walk.stops.back() + 1; at < vertices.size(); ++at)
                if (vertices[at] == waypoint)
                    longer.emplace_back(walk).stops.push_back(at);
        walks = longer;
    }
    std::erase_if(walks, [&](const Walk &walk) {
        Trail trail{};
        return walk.stops.back() != path.arcs.size() ||
               travel(trial.network, walk, trail, 0, path.arcs.size()) == infinity;
    });
    return walks;
}

std::vector<double> leg_costs(const Network &network, const Walk &walk) {
    std::vector<double> costs;
    Trail trail{};
    for (std::size_t leg = 0; leg + 1 < walk.stops.size(); ++leg)
        costs.push_back(travel(network, walk, trail, walk.stops[leg], walk.stops[leg + 1]));
    return costs;
}

class Legs {
public:
    explicit Legs(const Trial &trial)
        : trial_(trial), network_(trial.network), first_costs_(trial.waypoints.size() - 1) {
        for (std::size_t leg = 0; leg < first_costs_.size(); ++leg) {
            const int from = trial.waypoints[leg];
            const int to = trial.waypoints[leg + 1];
            const double share = trial.query.local_optimality;
            if (share > 0)
                shortcuts_.emplace_back(network_, from, to,
                                        share * cheapest_costs(network_, {from, to})[0]);
        }
        if (first_costs_.size() == 1)
            first_costs_[0] = trial.rules.shortest;
        for (const Path &path : trial.paths)
            if (first_costs_.size() > 1 && !trial.rules.above(path.cost, trial.rules.shortest))
                for (const Walk &walk : readings(trial, path))
                    std::ranges::transform(first_costs_, leg_costs(network_, walk),
                                           first_costs_.begin(),
                                           [](double a, double b) { return std::max(a, b); });
    }

    // The first promise that every reading of the path breaks, or null.
    const char *broken_promise(const Path &path, Doubt doubt) {
        std::vector<Walk> walks = readings(trial_, path);
        const auto none_left = [&](auto keeps) {
            std::erase_if(walks, [&](const Walk &walk) { return !keeps(walk); });
            return walks.empty();
        };
        if (walks.empty())
            return "routes pass the waypoints in order, and turn back only there";
        if (none_left([&](const Walk &walk) {
                return holds_for_legs(walk, [&](const Walk &part, std::size_t leg, std::size_t) {
                    return needs_its_loops(network_, part, doubt, leg);
                });
            }))
            return "no leg has a needless loop";
        if (none_left([&](const Walk &walk) { return is_short_enough(walk, doubt); }))
            return "each leg keeps to max_stretch";
        if (!shortcuts_.empty() && none_left([&](const Walk &walk) {
                return holds_for_legs(walk,
                                      [&](const Walk &part, std::size_t leg, std::size_t number) {
                                          return shortcuts_[number].are_absent(part, leg, doubt);
                                      });
            }))
            return "each leg is locally optimal";
        return nullptr;
    }

private:
    bool is_short_enough(const Walk &walk, Doubt doubt) const {
        return std::ranges::equal(
            leg_costs(network_, walk), first_costs_, [&](double cost, double first) {
                return Rules{network_, trial_.query, first}.short_enough({cost, {}}, doubt);
            });
    }

    // Legs are found one by one, so a penalty that spans a stop can be news to them. Then it is
    // enough that `test(walk, leg in it, leg in the trip)` holds for the leg as a walk of its own.
    template <class Test>
    bool holds_for_legs(const Walk &walk, Test test) const {
        Trail arrival{};
        for (std::size_t leg = 0; leg < first_costs_.size(); ++leg) {
            const auto arcs =
                std::span(walk.arcs).first(walk.stops[leg + 1]).subspan(walk.stops[leg]);
            const Walk fresh(Path{0, {arcs.begin(), arcs.end()}});
            Walk arrived = fresh;
            arrived.before = arrival;
            travel(network_, arrived, arrival, 0, arcs.size());
            if (!test(walk, leg, leg) &&
                !(network_.has_penalties && (test(fresh, 0, leg) || test(arrived, 0, leg))))
                return false;
        }
        return true;
    }

    const Trial &trial_;
    const Network &network_;
    std::vector<double> first_costs_; // of each leg in the cheapest route
    std::vector<Shortcuts> shortcuts_;
};

// Each leg's routes, as a trip of its own.
std::vector<Paths> solve_legs(const Trial &trial) {
    std::vector<Paths> legs;
    const Ids waypoints = trial.query.waypoints();
    Case leg = trial.input;
    leg.query.via.clear();
    for (std::size_t to = 1; to < waypoints.size(); ++to) {
        leg.query.start_vid = waypoints[to - 1];
        leg.query.end_vid = waypoints[to];
        if (waypoints[to - 1] != waypoints[to])
            legs.push_back(trial.trace(solve(leg)));
    }
    return legs;
}

// A leg that runs out of routes repeats its first or its last. Where rounding could decide, this
// counts no further.
std::size_t count_by_rank(const Trial &trial, const std::vector<Paths> &legs, const Path &cheapest,
                          bool repeats_last) {
    Legs promises(trial);
    Paths set;
    for (std::size_t rank = 0; rank < std::size_t(trial.query.k); ++rank) {
        std::vector<int> arcs;
        for (const Paths &leg : legs) {
            const Path &part = rank < leg.size() ? leg[rank] : repeats_last ? leg.back() : leg[0];
            arcs.insert(arcs.end(), part.arcs.begin(), part.arcs.end());
        }
        const Path path = trial.network.path_of(arcs);
        if (rank == 0 && trial.rules.above(path.cost, trial.rules.shortest))
            set.push_back(cheapest);
        const auto fits = [&](Doubt doubt) {
            return promises.broken_promise(path, doubt) == nullptr &&
                   std::ranges::all_of(set, [&](const Path &other) {
                       return trial.rules.dissimilar(path, other, doubt);
                   });
        };
        if (fits(surely))
            set.push_back(path);
        else if (fits(possibly))
            break;
    }
    return std::min(set.size(), std::size_t(trial.query.k));
}

} // namespace

void check_legs(const Trial &trial) {
    if (trial.paths.empty())
        return;
    Legs legs(trial);
    for (const Path &path : trial.paths)
        if (const char *promise = legs.broken_promise(path, possibly))
            trial.claim(false, promise);
}

void check_joining(const Trial &trial) {
    trial.claim(!trial.rules.above(trial.paths[0].cost, trial.rules.shortest),
                "the first route is the cheapest way through the stops");
    // A leg by itself would not be cut at the other points.
    if (trial.answer.status != KDSP_FINISHED || !trial.input.points.empty())
        return;
    const std::vector<Paths> legs = solve_legs(trial);
    for (const bool repeats_last : {false, true})
        trial.claim(
            std::ranges::any_of(trial.paths,
                                [&](const Path &path) {
                                    return !trial.rules.above(path.cost, trial.rules.shortest) &&
                                           trial.paths.size() >=
                                               count_by_rank(trial, legs, path, repeats_last);
                                }),
            "there are as many routes as joining each leg's first, second, ... route gives");
}

} // namespace oracle
