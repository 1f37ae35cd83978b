// Every allowance that the core makes for floating-point error. Each is a share of the value that
// it is applied to, unless it says otherwise.
#pragma once

namespace kdsp {

// Sums of the same costs in another order differ by less than this. Costs this close are a tie.
inline constexpr double rounding = 1e-12;

// Loosens a bound that took products or differences of sums, so that it never cuts off a valid
// route. Too much of it only costs time: Rules decides what it lets through.
inline constexpr double bound_slack = 1e-9;

// A search takes routes this far beyond its corridor's radius. It is under bound_slack, by which
// the corridor is wider than its radius, so that the corridor holds all of them.
inline constexpr double radius_slack = 1e-10;

// What counts as a tie once a depth-first search has run too long to tell closer costs apart: at
// first, and at most. The latter is where integer programming solvers stop by default.
inline constexpr double coarse_tie = 1e-9;
inline constexpr double coarsest_tie = 1e-4;

// A subpath of a natural path counts as shortest unless another way is cheaper by more than this.
inline constexpr double least_shortcut = 1e-9;

// The error of one short formula on exact arguments.
inline constexpr double formula_error = 1e-14;

// The error that each term adds to a difference of two prefix sums, as a share of the whole sum.
inline constexpr double prefix_sum_error = 0x1p-51;

// More than a double can gain by being rounded to a float.
inline constexpr double float_error = 1e-6;

// The cutting-plane method stops when its bound is this close to the best that it could reach.
inline constexpr double cutting_plane_gap = 1e-6;

// The simplex method takes less than this for zero. It is absolute: the entries start from 1 to 2.
inline constexpr double least_pivot = 1e-11;

} // namespace kdsp
