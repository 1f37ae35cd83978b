// Which vertices are on the through roads: the ordinary ones, that no local way has to lead to.
#pragma once

#include "edges.hpp"

namespace importer {

enum class Through {
    large_parts, // so many ordinary roads hang together, or no more do nearby
    round_trips, // the same, where one-way streets allow a way there and back
    all_ordinary // also in a village behind a local way
};

std::vector<bool> find_through_vertices(const Edges &edges, const Exits &exits, Through rule);

} // namespace importer
