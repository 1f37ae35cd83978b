#include "kdsp/disjoint/negotiation.hpp"

#include "kdsp/runtime/tolerances.hpp"

namespace kdsp {
namespace {

// Tolls for closeness are multiples of what the close length costs on the routes.
struct Schedule {
    double first; // in the first round
    double growth;
    double memory; // the share of a round's toll that stays where routes are still close
    Index first_route;
};

constexpr Schedule schedules[] = {
    {0.02, 1.2, 1, 0}, {0.2, 1.3, 1, 1}, {2, 1.3, 0.3, 0}, {0.005, 1.2, 3, 1}};
constexpr double highest_pressure = 100;
// Enough to outweigh any detour.
constexpr double full_pressure = 1e6;
constexpr int most_polishes = 4;
// For each route: of one schedule, and of all if the routes are apart, or share a close edge.
constexpr std::uint64_t most_steps = 8'000'000;
constexpr std::uint64_t steps_to_improve = 3'000'000;
// Of one schedule too. A short trip whose routes cannot part would flood the map in every round.
constexpr std::uint64_t most_steps_per_arc = 50'000;

class Negotiation {
public:
    Negotiation(HubTrip &trip, Closeness &closeness, Paths &best);

    void run();

private:
    struct Score {
        std::int64_t exposure;
        double close_length;
        double cost;

        bool is_better_than(const Score &other) const {
            return std::tuple(exposure, close_length * (1 + bound_slack), cost * (1 + rounding)) <
                   std::tuple(other.exposure,
                              other.close_length *
                                  (close_length == other.close_length ? 1 + bound_slack : 1),
                              other.cost);
        }
    };

    void survey(Index route);
    template <class Visit>
    void for_each_close_edge(Index route, Visit visit);
    Score judge();
    void reroute(Index route, double pressure);
    bool remember(Index route, double pressure);
    void negotiate(const Schedule &schedule);
    void polish();

    HubTrip &trip_;
    Closeness &closeness_;
    Paths &best_;
    Score best_score_{barred, 0, 0};
    Occupancy first_occupancy_; // what the routes shared at first, they may go on sharing
    double unit_;               // the cost of a unit of length
    double touch_;              // the least length that closeness counts for
    Paths paths_;
    HashMap<Thing, double> history_;
    // Of the last survey, by edge: how much of it is close to another route.
    SparseArray<double, 16> close_;
    Vector<Thing> close_edges_;
};

Negotiation::Negotiation(HubTrip &trip, Closeness &closeness, Paths &best)
    : trip_(trip), closeness_(closeness), best_(best), first_occupancy_(trip.occupancy_of(best)),
      touch_(closeness.apart() / 2), paths_(best) {
    double cost = 0;
    double length = 0;
    for (const Path &path : best)
        for (const Arc arc : path.route.arcs) {
            length += closeness.length_of(arc);
            cost += closeness.length_of(arc) > 0 ? trip.edges.cost(arc) : 0;
        }
    unit_ = cost > 0 && length > 0 ? cost / length : 1;
}

void Negotiation::survey(Index route) {
    close_.clear(trip_.things.first_risk());
    close_edges_.clear();
    for (Index other = 0; other <= paths_.size(); ++other)
        if (other != route)
            for (const Arc arc :
                 other < paths_.size() ? paths_[other].route.arcs : trip_.things.existing_arcs())
                for (const Closeness::Neighbour neighbour : closeness_.neighbours_of(arc)) {
                    trip_.budget.spend();
                    double &length = close_.touch(neighbour.edge);
                    if (length == 0)
                        close_edges_.push_back(neighbour.edge);
                    length = std::max(length, neighbour.close_length);
                }
}

template <class Visit>
void Negotiation::for_each_close_edge(Index route, Visit visit) {
    survey(route);
    for (const Arc arc : paths_[route].route.arcs)
        if (const Thing edge = trip_.things.of_edge(arc); close_[edge] > 0)
            visit(edge, close_[edge]);
}

// Keeps the paths if they are the best.
Negotiation::Score Negotiation::judge() {
    const Price price = trip_.price_of(paths_);
    Score score{price.exposure, 0, price.cost};
    for (Index route = 0; route < paths_.size(); ++route)
        for_each_close_edge(route,
                            [&](Thing /*edge*/, double length) { score.close_length += length; });
    if (score.is_better_than(best_score_)) {
        best_ = Paths(paths_);
        best_score_ = score;
    }
    return score;
}

// Short of full pressure, a route may take what another has, which must then give way.
void Negotiation::reroute(Index route, double pressure) {
    Tolls &tolls = trip_.tolls;
    tolls.clear();
    for (const Charge charge : trip_.charges_for(trip_.occupancy_of(paths_, only(route)), route)) {
        const RouteSet users = first_occupancy_.users(charge.thing);
        if (pressure == full_pressure || std::popcount(users) > 1 ||
            (users & only(existing_route)) != 0)
            tolls.charge(charge.thing, charge.exposure);
        else
            tolls.charge(charge.thing, 0, pressure * unit_ * touch_);
    }
    survey(route);
    for (const Thing edge : close_edges_)
        tolls.charge(edge, 0,
                     pressure * unit_ * (close_[edge] + (pressure == full_pressure ? 0 : touch_)));
    for (const auto &[thing, toll] : history_)
        tolls.charge(thing, 0, toll);
    if (std::optional<Path> path = trip_.search.find(tolls); path && trip_.admits(*path))
        paths_[route] = std::move(*path);
}

// Returns whether the route is still in another's way.
bool Negotiation::remember(Index route, double pressure) {
    bool is_in_the_way = false;
    const auto add = [&](Thing thing, double length) {
        history_[thing] += pressure * unit_ * (length + touch_);
        is_in_the_way = true;
    };
    for_each_close_edge(route, add);
    const Occupancy occupancy = trip_.occupancy_of(paths_);
    for (const Thing thing : paths_[route].things)
        if (std::popcount(occupancy.users(thing)) >
            std::max(1, std::popcount(first_occupancy_.users(thing))))
            add(thing, 0);
    return is_in_the_way;
}

void Negotiation::negotiate(const Schedule &schedule) {
    bool has_conflict = true;
    for (double pressure = schedule.first; has_conflict && pressure < highest_pressure;
         pressure *= schedule.growth)
        for (Index turn = 0; turn < paths_.size() && has_conflict; ++turn) {
            const Index route = (schedule.first_route + turn) % Index(paths_.size());
            reroute(route, pressure);
            const bool is_in_the_way = remember(route, pressure * schedule.memory);
            if (!is_in_the_way) {
                const Score score = judge();
                has_conflict = score.close_length > 0 || score.exposure > best_score_.exposure;
            }
        }
}

// Each route takes the best way that the others leave it.
void Negotiation::polish() {
    Score last = judge();
    for (int round = 0; round < most_polishes; ++round) {
        for (Index route = 0; route < paths_.size(); ++route) {
            reroute(route, full_pressure);
            judge();
        }
        const Score score = judge();
        if (!score.is_better_than(std::exchange(last, score)))
            return;
    }
}

void Negotiation::run() {
    const Paths first = paths_;
    if (judge().close_length == 0)
        return;
    const std::uint64_t begun = trip_.budget.spent();
    // One route has none to negotiate with.
    if (first.size() == 1)
        return polish();
    bool must_be_close = false;
    for (Index route = 0; route < first.size(); ++route)
        for_each_close_edge(route, [&](Thing edge, double /*length*/) {
            must_be_close |= std::popcount(first_occupancy_.users(edge)) > 1;
        });
    std::uint64_t steps = 0;
    for (const Path &path : first)
        steps += std::min(most_steps, most_steps_per_arc * path.route.arcs.size());
    for (const Schedule &schedule : schedules) {
        if ((must_be_close || best_score_.close_length == 0) &&
            trip_.budget.spent() - begun > steps_to_improve * first.size())
            return;
        trip_.budget.attempt(steps, [&] { negotiate(schedule); });
        history_.clear();
        polish();
        paths_ = first;
    }
    if (best_score_.close_length > 0)
        polish();
}

} // namespace

void move_apart(HubTrip &trip, Closeness &closeness, Paths &paths) {
    trip.budget.attempt(2 * std::size(schedules) * most_steps * paths.size(),
                        [&] { Negotiation(trip, closeness, paths).run(); });
}

} // namespace kdsp
