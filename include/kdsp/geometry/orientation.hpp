// Which way a line is drawn. It should run from its row's source to its target, but many do not.
// The lines that it meets tell where those two vertices are.
#pragma once

#include "kdsp/lines/space.hpp"
#include "kdsp/network/network.hpp"

namespace kdsp {

// The first and last point of a line.
struct Tips {
    std::array<Coordinate, 2> points;
    bool has_z;

    static Tips of(const Line &line) { return {{line.front(), line.back()}, line.has_z}; }
};

// Those of another line at each of two vertices, where one is known.
using Neighbours = std::array<std::optional<Tips>, 2>;

// Whether a line fits strictly better if it runs from the second vertex to the first. Height
// decides only where the map cannot, as for a lift.
bool fits_better_turned(const Space &space, const Tips &line, const Neighbours &neighbours);

class Orienter {
public:
    Orienter(const Network &network, Budget &budget) : network_(network), budget_(budget) {}

    // An arc's sound line, turned to run from its row's source to its target.
    Line from_source(Arc arc);

private:
    std::optional<Tips> tips_at(Vertex vertex);
    void consult_closed_rows();

    const Network &network_;
    Budget &budget_;
    Ends ends_{none, none}; // of the last edge, whose neighbours its parallels share
    Neighbours neighbours_;
};

} // namespace kdsp
