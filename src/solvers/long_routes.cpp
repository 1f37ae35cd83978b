#include "kdsp/solvers/long_routes.hpp"

#include "kdsp/constrained/remainder.hpp"
#include "kdsp/solvers/best_pair.hpp"

namespace kdsp {
namespace {

constexpr std::size_t most_short_routes = 2000;
constexpr std::size_t wall_effort = 200;

// Subcorridors that together hold every route but the short ones, up to a cost.
class Partition {
public:
    Partition(const Corridor &corridor, double dearest, Budget &budget)
        : corridor_(corridor), dearest_(dearest * (1 + bound_slack)), budget_(budget),
          prefix_(corridor, budget), remainder_(corridor, budget) {}

    // Sorted, the routes that begin alike follow each other.
    Vector<Subcorridor> run(Vector<Vector<Index>> routes) {
        budget_.sort(routes.begin(), routes.end(), std::less{});
        for (auto route = routes.begin(); route != routes.end(); ++route) {
            const auto begins_so = [this](const Vector<Index> &other) {
                budget_.spend(prefix_.length() / 8);
                return std::ranges::mismatch(prefix_.chains(), other).in1 == prefix_.chains().end();
            };
            while (!begins_so(*route))
                prefix_.shorten();
            // A beginning that the route before has too is done.
            if (route != routes.begin())
                prefix_.extend((*route)[prefix_.length()]);
            for (; prefix_.length() < route->size(); prefix_.extend((*route)[prefix_.length()]))
                leave({route, std::partition_point(route, routes.end(), begins_so)});
        }
        return std::move(parts_);
    }

private:
    // Adds each way on from the prefix that none of these routes takes.
    void leave(std::span<const Vector<Index>> routes) {
        const Index tip = prefix_.tip();
        for (const Index chain : corridor_.leaving(tip)) {
            budget_.spend(routes.size());
            if (prefix_.barred_since(corridor_.chain(chain).head) != none ||
                std::ranges::any_of(routes,
                                    [&](auto &route) { return route[prefix_.length()] == chain; }))
                continue;
            prefix_.extend(chain);
            add_part();
            prefix_.shorten();
        }
    }

    // It joins another part if that opens no shorter way.
    void add_part() {
        double cost = 0;
        for (const Index chain : prefix_.chains())
            cost += corridor_.chain(chain).cost;
        if ((prefix_.tip() != Corridor::end &&
             remainder_.find_wall(prefix_, wall_effort) != none) ||
            !remainder_.find(prefix_, dearest_ - cost))
            return;
        Vector<bool> has(corridor_.chain_count());
        for (const std::span<const Index> chains : {prefix_.chains(), remainder_.chains()})
            for (const Index chain : chains)
                has[chain] = true;
        Subcorridor part(corridor_, std::move(has), budget_);
        for (Subcorridor &other : parts_)
            if (Subcorridor both = other.joined(part, budget_);
                both.shortest_cost() >= std::min(other.shortest_cost(), part.shortest_cost())) {
                other = std::move(both);
                return;
            }
        parts_.push_back(std::move(part));
    }

    const Corridor &corridor_;
    double dearest_;
    Budget &budget_;
    Prefix prefix_;
    Remainder remainder_;
    Vector<Subcorridor> parts_;
};

} // namespace

LongPairs bound_long_pairs(SimplePaths &paths, double multiplier, Incumbent &incumbent) {
    Trip &trip = paths.trip();
    const Route shortest = paths.route(0);
    const auto room = [&] { return total_cost(incumbent.routes()) - shortest.cost; };
    // The search lets a route be lengthened at will, so it would pair a cheaper one with itself.
    const double least = room() * trip.rules.similarity().overlap_share(2, 0, 0);
    std::size_t count = 0;
    // No short route may tie with a long one.
    while (count <= most_short_routes &&
           paths.has(count,
                     std::max(least, count > 0 ? paths.cost(count - 1) * (1 + bound_slack) : 0)))
        ++count;
    if (count == 0 || count > most_short_routes || !paths.has(count))
        return {};

    const double each = paths.cost(count) * (1 - rounding);
    const double dearest = std::min(room() - each, trip.reach());
    if (dearest < each)
        return {};
    const Corridor corridor(trip.ellipse, dearest, trip.budget);
    Vector<Vector<Index>> routes;
    while (routes.size() < count)
        routes.push_back(corridor.chains_along(paths.route(routes.size()).arcs));
    Partition partition(corridor, dearest, trip.budget);
    const Vector<Subcorridor> parts = partition.run(std::move(routes));

    double total = infinity;
    for (auto one = parts.begin(); one != parts.end(); ++one)
        for (auto other = parts.begin(); other <= one; ++other)
            total = std::min(total, search_pairs(trip, {corridor, *one, *other}, multiplier,
                                                 {&shortest, 1}, incumbent));
    return {each, std::min(total, room())};
}

} // namespace kdsp
