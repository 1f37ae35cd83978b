// The section LINE of format 2: the edges' lines, and their spatial index.
//
//   bytes    what
//   4        the SRID, below 2^20
//   8        half a turn of longitude in the coordinates' unit, from 1 to 10^7; +0 on a plane
//   ...      for each edge its line, and perhaps a second for the way from high to low:
//              1      flags: 1 z; 2 m; 4 points may snap to it; 8 its row's source is the high end;
//                     16 the second follows, in a directed graph where both ways are open;
//                     32 times its KdspLineFault. With a fault it has no z, no m and no more bytes.
//              4      the number of points, 2 or more
//              8 ...  x, y, z and m of each, as far as it has them; x and y are finite
//   4 ...    the index: each sound line that points may snap to, once, as twice its edge's
//            position, plus 1 for a second line. Loading makes its own.
#pragma once

#include "kdsp/network/network.hpp"
#include "kdsp/stored/bytes.hpp"

namespace kdsp {

void write_lines(const Network &network, std::span<const Index> order, ByteWriter &writer,
                 Budget &budget);
void read_lines(ByteReader &reader, const Roads &roads, Layers &layers, Budget &budget);

} // namespace kdsp
