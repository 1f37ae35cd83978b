// A case in the core's own types, for what the C interface does not reach.
#pragma once

#include "case.hpp"

#include "kdsp/trip/edges.hpp"

namespace oracle {

kdsp::Network build(const Case &input, kdsp::Budget &budget);
// For a vertex or a point.
kdsp::Waypoint waypoint_of(const Case &input, const kdsp::Network &network, std::int64_t vid);

} // namespace oracle
