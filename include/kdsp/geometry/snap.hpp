// From a point to a waypoint: the nearest place on a line, and every edge that passes there.
#pragma once

#include "kdsp/lines/space.hpp"
#include "kdsp/trip/edges.hpp"

namespace kdsp {

struct Snap {
    Waypoint waypoint;
    Vector<CutMark> marks; // one for each arc that is cut
    Coordinate place{};
    Height height = Height::ignored; // whether the place was found in three dimensions
    Arc arc = none;                  // of the nearest line; of several, that with the lowest id
    double distance = infinity;
};

// Says of the arc that stands for a line whether a point may snap to it.
using LineFilter = std::function<bool(Arc)>;

// Nothing if no line within reach passes the filter. `has_heights` is whether any point of the trip
// has z: all its cuts must measure a line alike.
std::optional<Snap> snap_point(const Network &network, const KdspPoint &point, bool has_heights,
                               double reach, const LineFilter &filter, Budget &budget);

} // namespace kdsp
