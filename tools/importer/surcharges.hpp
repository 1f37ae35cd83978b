// Keeps through traffic off the local ways, by the costs of edges alone, which every method
// honours.
//
// An *area* is local ways that hang together, with the ordinary roads that depend on them. Its
// *portals* are where it meets the through roads. If a car can drive round from one portal to
// another, then entering costs a *surcharge*: the most that driving through could save, and a
// margin. So an area with one portal, as most have, keeps its true times, and so do all ways out.
#pragma once

#include "edges.hpp"

namespace importer {

// Returns how many entries get one.
std::size_t add_surcharges(Edges &edges);

} // namespace importer
