// Keeps through traffic off the local ways, by the costs of edges alone, which every method
// honours.
//
// An *area* is local ways that hang together, with the ordinary roads that only they lead to. Its
// *gates* are where it meets the through roads. If a car can drive round from one gate to another,
// then entering at any gate costs a *toll*: the most that driving through could save, and a margin.
// So an area with one gate, as most have, keeps its true times, and so do all ways out of any.
#pragma once

#include "edges.hpp"

namespace importer {

// Returns how many areas get one.
std::size_t charge_tolls(Edges &edges);

} // namespace importer
