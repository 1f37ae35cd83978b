// What each route of a set shares, in the user's terms. A KdspSharing points here.
#pragma once

#include "kdsp/disjoint/closeness.hpp"
#include "kdsp/disjoint/hub_trip.hpp"

namespace kdsp {

// Those of one route that are close to the others, or to the existing route.
Vector<Closeness::ClosePart> close_parts_of(const HubTrip &trip, Closeness &closeness,
                                            const Paths &paths, Index route);

class Sharing {
public:
    Sharing() = default;
    explicit Sharing(KdspSharing without_routes) : view_(without_routes) {}
    // Without `closeness` it measures nothing, and without `lines` it draws nothing.
    Sharing(HubTrip &trip, const Paths &paths, const Risks *risks, Closeness *closeness,
            TripLines *lines);

    const KdspSharing &view() const { return view_; }

private:
    struct Lists {
        Vector<std::int64_t> edges, nodes;
        Vector<const char *> risks;
        Vector<KdspLine> parts;
        Vector<double> values; // of those in turn
    };
    class Lister;

    Vector<Lists> lists_;
    Vector<KdspShared> routes_;
    KdspSharing view_{};
};

} // namespace kdsp
