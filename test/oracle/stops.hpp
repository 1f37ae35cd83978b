// What is promised of each leg of a route, and of how legs are joined.
#pragma once

#include "trial.hpp"
#include "walks.hpp"

namespace oracle {

// Each route passes the waypoints in order, by legs that are legal, within max_stretch of the
// cheapest route's, and locally optimal. A trip without stops has one leg.
void check_legs(const Trial &trial);

// The first route is the cheapest, and there are no fewer routes than joining legs by rank gives.
void check_joining(const Trial &trial);

} // namespace oracle
