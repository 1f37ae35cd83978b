// A short trip often has a few short routes, and all others go far round. Its best three are then
// a short one and the best pair of long ones, which are too many to list but can be searched
// together. That search knows no route, only chains. So it is kept off the short routes by
// Lawler's partition: each long route follows the short ones for a while, and then leaves them.
#pragma once

#include "kdsp/paths/simple_paths.hpp"
#include "kdsp/solvers/incumbent.hpp"

namespace kdsp {

// Two dissimilar routes that each cost at least `each` cost at least `total` together.
struct LongPairs {
    double each = infinity;
    double total = 0;
};

// For an incumbent of three routes, which it may improve. `paths` must leave out none.
LongPairs bound_long_pairs(SimplePaths &paths, double multiplier, Incumbent &incumbent);

} // namespace kdsp
