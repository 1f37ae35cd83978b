// Tops up a set that has too few routes with ones that miss theta by the least.
#pragma once

#include "kdsp/paths/candidates.hpp"

namespace kdsp {

// Until there are `count` routes, adds the candidate whose highest similarity to them is lowest,
// the cheapest on a tie. Looks only at the candidates that the streams have made so far.
void fill_up(std::span<Candidates *const> streams, Routes &routes, std::size_t count);

} // namespace kdsp
