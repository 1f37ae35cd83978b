#include "kdsp/constrained/problem.hpp"

#include "kdsp/trip/index_map.hpp"

namespace kdsp {

Problem::Problem(Trip &trip, const Corridor &corridor, std::span<const Route> rivals, double low,
                 double high, std::optional<Route> &found)
    : trip_(trip), corridor_(corridor), rivals_(rivals), found_(found), high_(high),
      target_(trip.rules.max_cost() * (1 + bound_slack)), groups_(1),
      group_of_(corridor.chain_count()), is_closed_(corridor.chain_count()) {
    lower_target(high);
    budget().spend(corridor.chain_count() / 32);
    for (Index rival = 0; rival < rivals.size(); ++rival) {
        linear_bounds_.push_back(
            trip.rules.similarity().linear_bound(rivals[rival].cost, low, std::max(low, target_)));
        Vector<Index> joined(groups_.size(), none); // each earlier group, with this rival added
        for (const Index chain : counted_chains(rivals[rival])) {
            Index &group = joined[group_of_[chain]];
            if (group == none) {
                group = Index(groups_.size());
                groups_.push_back({rival, group_of_[chain]});
            }
            group_of_[chain] = group;
            for (Index twin = corridor.chain(chain).twin; twin != none && twin != chain;
                 twin = corridor.chain(twin).twin) {
                budget().spend_time();
                group_of_[twin] = group;
            }
        }
    }
}

// A rival's chains, without those that repeat an overlap key. So no usage counts a key twice.
Vector<Index> Problem::counted_chains(const Route &rival) const {
    Vector<Index> chains = corridor_.chains_along(rival.arcs);
    if (trip_.graph.all_count_once())
        return chains;
    IndexMap uses(rival.arcs.size());
    std::erase_if(chains, [&](const Index &chain) {
        bool repeats = false;
        for (const Arc arc : corridor_.arcs_along({&chain, 1}))
            repeats |= ++uses[trip_.graph.edges().overlap_key(arc)] > 1;
        return repeats;
    });
    return chains;
}

void Problem::lower_target(double cost) {
    high_ = cost;
    const double under =
        trip_.graph.edges().has_whole_costs() ? std::ceil(cost) - 0.5 : cost * (1 - tolerance_);
    target_ = std::min(target_, cost > 0 ? under : -1);
}

void Problem::tolerate(double share) {
    tolerance_ = share;
    if (found_)
        lower_target(high_);
}

double Problem::needed_cost(ConstUsage usage) const {
    const Similarity &similarity = trip_.rules.similarity();
    double needed = 0;
    for (std::size_t rival = 0; rival < rivals_.size(); ++rival) {
        const double shared = usage[1 + rival];
        const double other = rivals_[rival].cost;
        needed = std::max(needed, trip_.graph.edges().has_whole_costs()
                                      ? similarity.needed_whole_weight(shared, other)
                                      : similarity.needed_weight(shared * (1 - rounding), other));
    }
    return needed;
}

Vector<double> Problem::group_prices(ConstUsage prices) const {
    budget().spend(groups_.size());
    Vector<double> unit_prices(groups_.size(), prices[0]);
    for (std::size_t group = 1; group < groups_.size(); ++group)
        unit_prices[group] = unit_prices[groups_[group].rest] + prices[1 + groups_[group].rival];
    return unit_prices;
}

bool Problem::offer(std::span<const Index> chains, ConstUsage usage) {
    if (usage[0] > target_ || is_too_short(usage))
        return false;
    Route route(trip_.graph, corridor_.arcs_along(chains));
    if (route.cost >= high_ || !trip_.rules.admits(route, rivals_))
        return false;
    lower_target(route.cost);
    found_ = std::move(route);
    return true;
}

} // namespace kdsp
