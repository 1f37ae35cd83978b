// The best mixed strategy in a small matrix game.
#pragma once

#include "kdsp/graph/graph.hpp"

namespace kdsp {

// `payoffs` holds rows of `width` numbers. Returns weights, none negative and adding up to 1, under
// which the lowest weighted row is as high as can be. Rounding may make them less than the best.
Vector<double> solve_game(std::span<const double> payoffs, std::size_t width, Budget &budget);

} // namespace kdsp
