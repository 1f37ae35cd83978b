#include "kdsp/solvers/flow_bound.hpp"

#include "kdsp/search/flow.hpp"

namespace kdsp {

// The best surcharge is where the flow's overlap crosses the allowed share. Once it is bracketed,
// the next try is where the two bracketing flows would pay the same.
void raise_flow_bound(const Trip &trip, std::size_t count, double total, double &bound) {
    struct Outcome {
        double cost;
        double overlap;
    };
    const double shortest = trip.ellipse.shortest_cost();
    const double share = trip.rules.similarity().overlap_share(int(count), shortest, total);
    Outcome too_much{shortest * double(count), shortest * double(count * (count - 1)) / 2};
    Outcome too_little{infinity, 0};
    double surcharge = 0.02;
    for (int round = 0; round < 8 && bound < total; ++round) {
        Flow flow(trip.ellipse, surcharge, trip.budget);
        for (std::size_t unit = 0; unit < count; ++unit)
            flow.add_unit();
        const double value = (flow.cost() + surcharge * flow.overlap()) / (1 + surcharge * share);
        if (std::isfinite(value))
            bound = std::max(bound, value * (1 - 1e-9));
        (flow.overlap() > share * flow.cost() ? too_much : too_little) = {flow.cost(),
                                                                          flow.overlap()};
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
