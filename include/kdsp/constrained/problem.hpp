// The constrained shortest path problem: the cheapest simple route in a corridor that is
// dissimilar to some given routes, its rivals. This class holds the constraints and the best
// route so far; the searches beside it narrow the gap.
#pragma once

#include "kdsp/paths/trip.hpp"
#include "kdsp/search/corridor.hpp"

#include <optional>

namespace kdsp {

// What a path has used: [0] is its cost, and [1 + r] what it shares with rival r.
using Usage = std::span<double>;
using ConstUsage = std::span<const double>;

class Problem {
public:
    // Looks for routes that cost less than `high`, and may miss those under `low`. Each better
    // one goes to `found`.
    Problem(Trip &trip, const Corridor &corridor, std::span<const Route> rivals, double low,
            double high, std::optional<Route> &found);

    const Corridor &corridor() const { return corridor_; }
    Budget &budget() const { return trip_.budget; }
    std::size_t usage_size() const { return 1 + rivals_.size(); }

    // A route whose cost is bounded above this is of no use.
    double target() const { return target_; }
    // From now on, a route must be better by this share to count.
    void tolerate(double share);

    // A search may split the problem, by closing chains for a while.
    bool is_open(Index chain) const { return !is_closed_[chain]; }
    void set_closed(std::span<const Index> chains, bool is_closed) {
        budget().spend_time(chains.size());
        for (const Index chain : chains)
            is_closed_[chain] = is_closed;
    }

    void add_chain(Usage usage, Index chain) const {
        const double cost = corridor_.chain(chain).cost;
        usage[0] += cost;
        for (Index group = group_of_[chain]; group != 0; group = groups_[group].rest)
            usage[1 + groups_[group].rival] += cost;
    }
    // The least cost at which a route with these overlaps is dissimilar to every rival.
    double needed_cost(ConstUsage usage) const;
    bool is_too_short(ConstUsage usage) const {
        return needed_cost(usage) > usage[0] * (1 + rounding);
    }
    // That cost, for one rival, as a line that lies under it.
    const Similarity::LinearBound &linear_bound(std::size_t rival) const {
        return linear_bounds_[rival];
    }

    // Chains that the same rivals use form a group. Given a price for each entry of a usage,
    // returns each group's price per unit of cost.
    Vector<double> group_prices(ConstUsage prices) const;
    Index group_of(Index chain) const { return group_of_[chain]; }

    // Takes a simple path if it is valid and better. Returns whether it did.
    bool offer(std::span<const Index> chains, ConstUsage usage);

private:
    // One rival, and the group of the earlier ones. Group 0 is empty.
    struct Group {
        Index rival;
        Index rest;
    };

    Vector<Index> counted_chains(const Route &rival) const;
    void lower_target(double cost);

    Trip &trip_;
    const Corridor &corridor_;
    std::span<const Route> rivals_;
    std::optional<Route> &found_;
    double high_;
    double target_;
    double tolerance_ = rounding;
    Vector<Similarity::LinearBound> linear_bounds_;
    Vector<Group> groups_;
    Array<Index> group_of_;
    Array<bool> is_closed_;
};

} // namespace kdsp
