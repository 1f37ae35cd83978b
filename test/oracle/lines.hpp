// Cases with lines, for the tests and the fuzzer of stored graphs.
#pragma once

#include "subject.hpp"

namespace oracle {

// Prepares a case, with a line for each row that follows from that row alone. They come in all
// dimensions, turned round, broken and not to be snapped to. The plane or the Earth is by `theta`.
Bytes prepare_with_lines(const Case &input);

// Routes between some points of a graph that has lines, and returns the coordinates of each route
// that can be drawn.
std::vector<Bytes> draw_routes(const Subject &graph, const Query &query);

} // namespace oracle
