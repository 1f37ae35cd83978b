#include "kdsp/solvers/flow_bound.hpp"

#include "kdsp/search/flow.hpp"

namespace kdsp {

// The best multiplier is where the flow's overlap crosses the allowed share. Once it is bracketed,
// the next try is where the two bracketing flows would pay the same.
void raise_flow_bound(Trip &trip, std::size_t count, double total, FlowBound &bound) {
    struct Outcome {
        double cost;
        double overlap;
    };
    const double shortest = trip.ellipse.shortest_cost();
    const double share = trip.rules.similarity().overlap_share(count, shortest, total);
    Outcome too_much{shortest * double(count), shortest * double(count * (count - 1)) / 2};
    Outcome too_little{infinity, 0};
    double multiplier = 0.02;
    for (int round = 0; round < 8 && bound.total < total; ++round) {
        const Flow flow(trip.ellipse, multiplier, count, trip.budget);
        const double value = flow.lagrangian_cost() / (1 + multiplier * share) * (1 - bound_slack);
        if (std::isfinite(value) && value > bound.total)
            bound = {value, multiplier};
        Outcome &side = flow.overlap() > share * flow.cost() ? too_much : too_little;
        side = Outcome{flow.cost(), flow.overlap()};
        const double next =
            too_little.cost == infinity
                ? 4 * multiplier
                : (too_little.cost - too_much.cost) / (too_much.overlap - too_little.overlap);
        if (!(next > 0 && next < infinity) || std::abs(next - multiplier) < 0.01 * multiplier)
            return;
        multiplier = next;
    }
}

} // namespace kdsp
