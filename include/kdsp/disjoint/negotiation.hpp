// Moves a set's routes apart on the map, at no more exposure. It is a heuristic, with a fixed
// effort.
//
// Each route in turn is found again. Round by round it pays more for being close to the others, and
// for where routes have been close before (McMurchie and Ebeling, "PathFinder", 1995).
#pragma once

#include "kdsp/disjoint/closeness.hpp"
#include "kdsp/disjoint/hub_trip.hpp"

namespace kdsp {

// Replaces the paths each time that it has better ones: by exposure, then closeness, then cost.
void move_apart(HubTrip &trip, Closeness &closeness, Paths &paths);

} // namespace kdsp
