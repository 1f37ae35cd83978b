// The best set that a search has found, and how far from the optimum it can be.
#pragma once

#include "kdsp/paths/route.hpp"

namespace kdsp {

class Incumbent {
public:
    // `routes` starts as the shortest path, and always holds the best set. If `reports`, the host
    // hears of each better set or bound.
    Incumbent(Routes &routes, bool reports)
        : routes_(routes), mean_bound_(2, routes[0].cost), reports_(reports) {}

    const Routes &routes() const { return routes_; }

    // Keeps a valid set if it has more routes, or as many at a lower total cost: the paper's
    // Conditions B and C (Section 3.2).
    void offer(Routes routes);

    // Notes that no valid set of `count` routes costs less than `total`.
    void raise_bound(std::size_t count, double total);
    // The most that is known of that kind. A set's cheapest routes are a valid set too.
    double bound(std::size_t count) const;
    double gap() const;

private:
    void report() const;

    Routes &routes_;
    Vector<double> mean_bound_; // by count: on the mean cost of a route; the last holds for more
    bool reports_;
};

} // namespace kdsp
