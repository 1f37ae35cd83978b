#include "kdsp/disjoint/pair_bound.hpp"

#include "kdsp/runtime/tolerances.hpp"

namespace kdsp {
namespace {

// The duals by the distance at which a way has first paid them.
class Credits {
public:
    void add(double distance, double dual) { steps_.push_back({distance, dual, 0}); }
    void finish(Budget &budget) {
        budget.sort(steps_.begin(), steps_.end(),
                    [](const Step &a, const Step &b) { return a.distance < b.distance; });
        for (std::size_t at = 1; at < steps_.size(); ++at)
            steps_[at].sum += steps_[at - 1].sum;
        double best = -infinity;
        for (std::size_t at = steps_.size(); at-- > 0;)
            steps_[at].best_beyond = best = std::max(best, steps_[at].sum - steps_[at].distance);
    }
    double at(double distance) const {
        const auto next = std::ranges::upper_bound(steps_, distance, {}, &Step::distance);
        return std::max(next != steps_.begin() ? next[-1].sum : 0,
                        next != steps_.end() ? next->best_beyond + distance : 0);
    }

private:
    struct Step {
        double distance;
        double sum;         // of the duals so far
        double best_beyond; // the most that sum less distance is from here on
    };

    Vector<Step> steps_;
};

} // namespace

PairBound::PairBound(HubTrip &trip, std::span<const Dual> duals, std::span<const Thing> allowed,
                     double ceiling) {
    HubGraph &graph = trip.flow_graph();
    const auto is_allowed = [&](Thing thing) { return std::ranges::binary_search(allowed, thing); };
    Vector<Dual> priced;
    double all = 0;
    trip.charge_for_existing();
    for (const Dual dual : duals)
        if (dual.exposure == 0 && !is_allowed(dual.thing)) {
            trip.tolls.charge(dual.thing, 0, dual.cost);
            all += priced.emplace_back(dual).cost;
        }
    const auto cost_of = [&](Thing thing) {
        const Price toll = trip.tolls[thing];
        return toll.exposure == 0 || is_allowed(thing) ? toll.cost : infinity;
    };
    const double error = (ceiling + all) * bound_slack;
    BoundedTree within(graph, trip.budget);
    within.grow_from_start(
        [](const Link &link, const HubGraph::Site & /*head*/) { return link.cost; },
        ceiling - trip.shortest->route.cost + error);
    BoundedTree tree(graph, trip.budget);
    tree.grow_from_start(
        [&](const Link &link, const HubGraph::Site &head) {
            return within[link.head] < infinity
                       ? link.cost + cost_of(graph.thing_of(forward, link)) + cost_of(head.thing)
                       : infinity;
        },
        ceiling + all);

    places_.clear(trip.things.first_risk());
    for (const Vertex vertex : tree.reached()) {
        trip.budget.spend();
        if (const Place place = graph.site(vertex).place; place != none)
            places_.touch(place).distance = std::min(at(place).distance, tree[vertex]);
    }
    Credits credits;
    for (const Dual dual : priced)
        if (trip.things.is_edge(dual.thing))
            credits.add(std::min(at(trip.edges.tail(2 * dual.thing)).distance,
                                 at(trip.edges.head(2 * dual.thing)).distance) +
                            dual.cost,
                        dual.cost);
        else if (const Place place = trip.things.place_of(dual.thing); place != none)
            credits.add(at(place).distance, dual.cost);
    credits.finish(trip.budget);
    for (const Vertex vertex : tree.reached()) {
        trip.budget.spend(4);
        if (const Place place = graph.site(vertex).place; place != none)
            places_.touch(place).credit = credits.at(at(place).distance) + error;
    }
}

} // namespace kdsp
