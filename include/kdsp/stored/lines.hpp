// The section LINE: the edges' lines.
//
//   bytes    what
//   4        the SRID, below 2^20
//   8        half a turn of longitude in the coordinates' unit, from 1 to 10^7; +0 on a plane
//   ...      for each edge its line, and perhaps a second for the way from high to low:
//              1      flags: 1 z; 2 m; 4 points may snap to it; 8 its row's source is the high end;
//                     16 the second follows, in a directed graph where both ways are open;
//                     32 times its KdspLineFault. With a fault it has no z, no m and no more bytes.
//              ...    its points, 2 or more, with finite x and y: see packed_points.hpp or
//                     plain.hpp
#pragma once

#include "kdsp/stored/decoder.hpp"
#include "kdsp/stored/image.hpp"

namespace kdsp {

void write_lines(const Roads &roads, const Lines &lines, std::span<const Index> order,
                 ByteWriter &writer, Budget &budget);
Lines read_lines(ByteReader &reader, Decoder &decoder, const Roads &roads, ImageWriter *image,
                 Budget &budget);

} // namespace kdsp
