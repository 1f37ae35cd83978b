// Rules out most candidates of a long list before any two of them are compared.
//
// Most are slight variations of a few routes. So they are put in groups, and a group's *core* is
// the arcs that all its members have. Two groups whose cores are too similar hold no dissimilar
// pair. A candidate stays only if its group goes with two others, cheaply enough. Those that stay
// are put in finer groups, until the groups are too many to save work.
#pragma once

#include "kdsp/paths/lineup.hpp"

namespace kdsp {

// The candidates that may be among `count` dissimilar ones, 2 or 3, that cost less than `total`.
Lineup make_shortlist(const Candidates &candidates, std::size_t count, double total);

} // namespace kdsp
