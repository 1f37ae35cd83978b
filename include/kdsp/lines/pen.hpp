// Makes a line of points. It leaves out each that repeats the last in all that the line has.
#pragma once

#include "kdsp/lines/lines.hpp"

namespace kdsp {

class Pen {
public:
    // With the SRID and the dimensions of this one.
    void begin(const KdspLine &model);
    void add(Coordinate point);
    // It has two points even if they are one. It lasts until the next is begun.
    KdspLine finish();

private:
    void put(Coordinate point);

    KdspLine line_{};
    Coordinate last_{};
    Array<double> values_;
};

} // namespace kdsp
