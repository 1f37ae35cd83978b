// A stop does not lift a restriction, so the cheapest way to one may not be the best to go on
// from. The cheapest whole route comes from a dynamic program over the ways to arrive at each stop.
// Mostly there is one: an arrival outside any restricted sequence is as good as all dearer ones.
#include "kdsp/solvers/stops.hpp"

#include "kdsp/solvers/joining.hpp"

namespace kdsp {
namespace {

// The rest of the time is for joining the legs.
constexpr double legs_share = 0.9;

// The cheapest way from the start to one arrival at a stop.
struct Approach {
    Arrival arrival; // empty unless it is in a restricted sequence
    double cost;
    std::size_t arcs;
    Index previous; // at the stop before
    LegRoute last_leg;

    // Fewer arcs win a tie, so a loop that costs nothing is taken only where it is needed.
    std::pair<double, std::size_t> rank() const { return {cost, arcs}; }
};

class LegSolver {
public:
    LegSolver(const TripEdges &edges, Workspace &workspace, const KdspQuery &query, Budget &budget)
        : edges_(edges), workspace_(workspace), query_(query), budget_(budget) {
        approaches_.emplace_back().push_back({{}, 0, 0, none, {Route(edges, {}, 0), {}, false}});
    }

    // Returns false if no route gets through it.
    bool add_leg(Place from, Place to, bool is_last, double share) {
        routes_.emplace_back();
        approaches_.emplace_back();
        const Vector<Approach> &before = approaches_[approaches_.size() - 2];
        const std::optional<Route> free = gather({from, to}, share);
        for (Index number = 0; free && number < before.size(); ++number) {
            const Arrival arrival = before[number].arrival;
            Vector<Arrival> refused;
            std::optional<Route> way =
                arrival.state == none ? free : gather({from, to, arrival}, share);
            while (way) {
                const Arrival reached = note(number, *way, !refused.empty(), is_last);
                if (reached.state == none)
                    break;
                refused.push_back(reached);
                way = shortest({from, to, arrival, refused});
            }
        }
        drop_dominated();
        return !approaches_.back().empty();
    }

    // Each leg's routes, with that of the cheapest whole route first.
    Vector<Vector<LegRoute>> finish() {
        Index number = 0;
        for (std::size_t leg = routes_.size(); leg-- > 0;) {
            Approach &approach = approaches_[leg + 1][number];
            number = approach.previous;
            routes_[leg].insert(routes_[leg].begin(), std::move(approach.last_leg));
        }
        return std::move(routes_);
    }

    KdspStatus status() const { return status_; }

private:
    // Keeps the routes of a leg, and returns its shortest.
    std::optional<Route> gather(const Leg &leg, double share) {
        Solution solution = solve_leg(edges_, leg, workspace_, query_, budget_, share);
        status_ = status_ == KDSP_FINISHED ? solution.status : status_;
        sort_routes(edges_, solution.routes, budget_);
        for (Route &route : solution.routes)
            routes_.back().push_back({std::move(route), leg.before, false});
        return std::move(solution.shortest);
    }

    std::optional<Route> shortest(const Leg &leg) {
        KdspQuery one = query_;
        one.k = 1;
        return solve_leg(edges_, leg, workspace_, one, budget_).shortest;
    }

    // Offers a way on from an approach to the stop before. Returns how it arrives.
    Arrival note(Index previous, const Route &way, bool is_detour, bool is_last) {
        const Approach &before = approaches_[approaches_.size() - 2][previous];
        Approach next{before.arrival,
                      0,
                      before.arcs + way.arcs.size(),
                      previous,
                      {way, before.arrival, is_detour}};
        budget_.spend(way.arcs.size() + approaches_.back().size());
        next.cost = edges_.travel(next.arrival, way.arcs, before.cost);
        if (is_last || next.arrival.state == none ||
            !edges_.turns()->is_in_sequence(next.arrival.state))
            next.arrival = {};
        const Arrival arrival = next.arrival;
        Vector<Approach> &known = approaches_.back();
        const auto same = std::find_if(known.begin(), known.end(),
                                       [&](auto &other) { return other.arrival == arrival; });
        if (same == known.end())
            known.push_back(std::move(next));
        else if (next.rank() < same->rank())
            *same = std::move(next);
        return arrival;
    }

    void drop_dominated() {
        std::pair<double, std::size_t> free{infinity, 0};
        for (const Approach &approach : approaches_.back())
            free = approach.arrival.state == none ? approach.rank() : free;
        std::erase_if(approaches_.back(), [&](const Approach &approach) {
            return approach.arrival.state != none && approach.rank() >= free;
        });
    }

    const TripEdges &edges_;
    Workspace &workspace_;
    const KdspQuery &query_;
    Budget &budget_;
    Vector<Vector<Approach>> approaches_; // by stop, from the start on
    Vector<Vector<LegRoute>> routes_;     // by leg
    KdspStatus status_ = KDSP_FINISHED;
};

} // namespace

Solution solve_through_stops(const TripEdges &edges, Workspace &workspace, const KdspQuery &query,
                             Budget &budget) {
    const std::span<const Place> places = edges.places();
    std::size_t last = places.size() - 1;
    while (places[last - 1] == places[last])
        --last;

    Solution solution;
    LegSolver legs(edges, workspace, query, budget);
    for (std::size_t to = 1; to <= last; ++to) {
        if (places[to - 1] != places[to] && !legs.add_leg(places[to - 1], places[to], to == last,
                                                          legs_share * double(to) / double(last))) {
            solution.failed_leg = std::int32_t(to - 1);
            return solution;
        }
    }
    solution.status = legs.status();
    join_legs(edges, legs.finish(), query, budget, solution);
    return solution;
}

} // namespace kdsp
