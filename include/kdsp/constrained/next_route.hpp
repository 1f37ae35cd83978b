// The cheapest of all simple routes that are dissimilar to some given ones: a step of FindKSPD,
// and the last step of the exact search.
#pragma once

#include "kdsp/constrained/lagrangian.hpp"

namespace kdsp {

class NextRoute {
public:
    explicit NextRoute(Trip &trip) : trip_(trip) {}

    // Looks for routes that cost less than `high`, which may be infinite, and may miss those under
    // `low`. Each better one goes to `found`, so an exception leaves the best so far there.
    void find(std::span<const Route> rivals, double low, double high, std::optional<Route> &found);

private:
    Trip &trip_;
    std::optional<Corridor> corridor_;
    LagrangianBounds::Weights weights_; // of the last problem, which is often much like the next
};

} // namespace kdsp
