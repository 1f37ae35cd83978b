#include "kdsp/solvers/flow_bound.hpp"

#include "kdsp/search/flow.hpp"

namespace kdsp {

// The best surcharge is where the flow's overlap crosses the allowed share. Once it is bracketed,
// the next try is where the two bracketing flows would pay the same.
void raise_flow_bound(const Trip &trip, std::size_t count, double total, FlowBound &bound) {
    struct Outcome {
        double cost;
        double overlap;
    };
    const double shortest = trip.ellipse.shortest_cost();
    const double share = trip.rules.similarity().overlap_share(count, shortest, total);
    Outcome too_much{shortest * double(count), shortest * double(count * (count - 1)) / 2};
    Outcome too_little{infinity, 0};
    double surcharge = 0.02;
    for (int round = 0; round < 8 && bound.total < total; ++round) {
        const Flow flow(trip.ellipse, surcharge, count, trip.budget);
        const double value = flow.surcharged_cost() / (1 + surcharge * share) * (1 - 1e-9);
        if (std::isfinite(value) && value > bound.total)
            bound = {value, surcharge};
        Outcome &side = flow.overlap() > share * flow.cost() ? too_much : too_little;
        side = Outcome{flow.cost(), flow.overlap()};
        const double next =
            too_little.cost == infinity
                ? 4 * surcharge
                : (too_little.cost - too_much.cost) / (too_much.overlap - too_little.overlap);
        if (!(next > 0 && next < infinity) || std::abs(next - surcharge) < 0.01 * surcharge)
            return;
        surcharge = next;
    }
}

} // namespace kdsp
