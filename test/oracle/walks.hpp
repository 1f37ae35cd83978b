// Legal and locally optimal routes, read literally from their definitions.
#pragma once

#include "network.hpp"

namespace oracle {

// A path with its stops. Leg i is from position stops[i] to stops[i + 1].
struct Walk {
    // A walk of one leg.
    explicit Walk(const Path &path) : arcs(path.arcs), stops{0, path.arcs.size()} {}

    std::vector<int> arcs;
    std::vector<std::size_t> stops;
    Trail before{}; // the way to its start
};

// The cost of the arcs from `first` up to `last`, after a trail that it moves on.
double travel(const Network &network, const Walk &walk, Trail &trail, std::size_t first,
              std::size_t last);

// Whether cutting any loop out of a leg would make the walk illegal or dearer.
bool needs_its_loops(const Network &network, const Walk &walk, Doubt doubt, std::size_t leg = 0);

// All of them, by rising cost.
Paths legal_routes(const Network &network, int start, int end);

// The cheapest way from the first waypoint through the others, as far as each leg's end.
std::vector<double> cheapest_costs(const Network &network, const std::vector<int> &waypoints);

// Tries every other way between the ends of every short stretch of one leg.
class Shortcuts {
public:
    Shortcuts(const Network &network, int start, int end, double reach)
        : network_(network), start_(start), end_(end), reach_(reach) {}

    // Whether none makes the walk cheaper without a ban or a turn back.
    bool are_absent(const Walk &walk, std::size_t leg, Doubt doubt);

private:
    const Network &network_;
    int start_, end_;
    double reach_;
    std::map<std::pair<Trail, bool>, std::map<Trail, double>> ways_from_;
};

} // namespace oracle
