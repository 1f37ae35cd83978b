// The edges between the marks on some lines, with their costs and components.
#pragma once

#include "kdsp/lines/pen.hpp"
#include "kdsp/topology/junctions.hpp"

namespace kdsp {

class Topology {
public:
    // The parts must be sorted, and outlive it.
    Topology(const LineParts &parts, KdspJoining joining, Budget &budget);

    const KdspTopologyInfo &info() const { return info_; }
    KdspTopologyEdge edge(std::int64_t id, Budget &budget);

private:
    struct Piece {
        Index mark; // at which it begins; it ends at the next
        double length;
        double share; // of its row
    };

    void cut(Budget &budget);
    void share_out(Budget &budget);
    void number_components(Budget &budget);

    const LineParts &parts_;
    Space space_;
    Array<Mark> marks_;
    Array<Piece> pieces_;
    Array<Index> components_; // by vertex
    KdspTopologyInfo info_{};
    Pen pen_;
};

} // namespace kdsp
